import type { Clip, DroppedFile } from './protocol.js';

/** The browser has taken hold of a download well before this. */
const URL_LIFE_MILLISECONDS = 60_000;
const naturally = new Intl.Collator('en', { numeric: true });

function tidy(files: DroppedFile[]): DroppedFile[] {
  return files
    .filter(({ folder, file }) => folder === '' || !file.name.startsWith('.'))
    .sort((a, b) => naturally.compare(a.folder + a.file.name, b.folder + b.file.name));
}

async function filesBelow(entry: FileSystemEntry, folder: string): Promise<DroppedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ folder, file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const batches: DroppedFile[][] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return batches.flat();
    batches.push(...(await Promise.all(batch.map((child) => filesBelow(child, `${folder}${entry.name}/`)))));
  }
}

/** The files of a drop, with those in its folders. Call it during the event: the items are gone afterwards. */
export async function filesOfDrop({ items }: DataTransfer): Promise<DroppedFile[]> {
  const groups = [...items].map(async (item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesBelow(entry, '');
    return file ? [{ folder: '', file }] : [];
  });
  return tidy((await Promise.all(groups)).flat());
}

export function filesOfPicker(files: readonly File[]): DroppedFile[] {
  return tidy(files.map((file) => ({ folder: file.webkitRelativePath.slice(0, -file.name.length), file })));
}

export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFE_MILLISECONDS);
}

/** Decodes MP3, Ogg, FLAC or whatever else this browser knows. Workers have no Web Audio, so the page has to ask. */
export async function decodeInBrowser(file: File, sampleRate: number): Promise<Clip> {
  const context = new OfflineAudioContext(1, 1, Math.min(Math.max(sampleRate, 8000), 96000));
  const buffer = await context.decodeAudioData(await file.arrayBuffer()).catch((cause: unknown) => {
    throw new Error(`${file.name} is not audio that this browser can decode. Try a WAV, MP3, Ogg or FLAC.`, { cause });
  });
  const planes = Array.from({ length: buffer.numberOfChannels }, (_plane, channel) => buffer.getChannelData(channel));
  return { sampleRate: buffer.sampleRate, loop: null, planes };
}
