import type { Clip, Download, DroppedFile } from './protocol.js';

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

export function download({ blob, name }: Download): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFE_MILLISECONDS);
}

/** Decodes what crikit does not and this browser does, such as AAC. Workers have no Web Audio, so the page has to ask. */
export async function decodeInBrowser(file: File, sampleRate: number): Promise<Clip> {
  const context = new OfflineAudioContext(1, 1, sampleRate);
  const buffer = await context.decodeAudioData(await file.arrayBuffer()).catch((cause: unknown) => {
    throw new Error(`${file.name} is not audio that this browser can decode. Try a WAV, MP3, Ogg or FLAC.`, { cause });
  });
  const planes = Array.from({ length: buffer.numberOfChannels }, (_plane, channel) => buffer.getChannelData(channel));
  return { sampleRate: buffer.sampleRate, planes };
}

interface Pickers {
  showSaveFilePicker?: (options: { suggestedName: string }) => Promise<FileSystemHandle>;
  showDirectoryPicker?: (options: { mode: 'readwrite' }) => Promise<FileSystemHandle>;
}

/** Asks where to write a file of this name, or without one for a folder. Null if this browser cannot write to disk. */
export async function choosePlace(suggestedName: string | null): Promise<FileSystemHandle | 'cancelled' | null> {
  const pickers = window as Pickers;
  try {
    return (
      (await (suggestedName === null
        ? pickers.showDirectoryPicker?.({ mode: 'readwrite' })
        : pickers.showSaveFilePicker?.({ suggestedName }))) ?? null
    );
  } catch (error) {
    return (error as Error).name === 'AbortError' ? 'cancelled' : null;
  }
}

/** Whether a key is meant for a box that takes text. */
export const isTyping = ({ target }: KeyboardEvent): boolean =>
  target instanceof HTMLInputElement && !['checkbox', 'range'].includes(target.type);

/** Has the browser keep the site. It does so only for one that is served over HTTPS or from this computer. */
export function keepOffline(): void {
  if (import.meta.env.PROD && 'serviceWorker' in navigator)
    navigator.serviceWorker.register(`${import.meta.env.BASE_URL}offline.js`).catch(() => undefined);
}
