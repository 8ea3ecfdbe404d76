import type { JsonObject, TaskOptions } from '@crikit/core';
import { CrikitError, formats, open, type TreeNode } from 'crikit';
import { detailWords, isOpenable, streamsOf } from 'crikit/internal';
import { capitalised, explain, formatSize, formatTime } from '../logic/wording.js';
import type { Description, NodePath, Version } from '../protocol.js';
import { currentNode, isOwnAudio, pending } from './changes.js';
import { keyOf } from './keys.js';
import { emptyRow, kindOf, rowOf } from './listing.js';
import { soundAt } from './sounds.js';
import { hasTables } from './tables.js';
import { nodeAt, pathOf, slotAt } from './workspace.js';

const ENCODINGS = formats.filter(({ can }) => can.includes('encode')).map(({ extension }) => extension);

function factsOf(details: JsonObject): Description['facts'] {
  const shown = detailWords(details).filter(({ text, items }) => (items ? items.length <= 12 : text !== 'no'));
  return shown.flatMap(({ label, text, items }) =>
    (items ?? [text]).map((one): [string, string] => [capitalised(label), one]),
  );
}

async function isEditable({ owner }: TreeNode): Promise<boolean> {
  return !owner || ((await owner.format())?.can.includes('edit') === true && isEditable(owner));
}

async function movieOf(node: TreeNode): Promise<Description['movie']> {
  const movie = [node, node.owner].at((await kindOf(node)) === 'movie' ? 0 : 1);
  const isVideo = (await kindOf(node)) === 'video';
  if (!movie || (await kindOf(movie)) !== 'movie') return isVideo ? { video: pathOf(node), tracks: [] } : null;
  const { pictures, sounds } = await streamsOf(movie);
  const tracks = [];
  for (const sound of sounds)
    if ((await kindOf(sound)) === 'sound') tracks.push({ path: pathOf(sound), name: sound.name });
  return pictures.length > 0 ? { video: pathOf(isVideo ? node : pictures[0]), tracks } : null;
}

async function addSound(about: Description, original: TreeNode, node: TreeNode, task: TaskOptions): Promise<void> {
  const { channels, sampleRate, sampleCount, cipher, details } = await node.audio();
  about.facts.push(
    ['Length', formatTime(sampleCount / sampleRate)],
    ['Sample rate', `${sampleRate.toLocaleString('en')} Hz`],
    ['Channels', String(channels)],
    ['Samples', sampleCount.toLocaleString('en')],
  );
  about.facts.push(...factsOf({ ...details, cipher }));
  about.facts.push(...factsOf({ key: (await keyOf(original, task))?.key }));
  const [format, isOwn] = [await original.format(), await isOwnAudio(original)];
  const isEncodable = about.can.replace && format?.can.includes('encode') === true && !pending().get(about.path)?.raw;
  about.can.loop = isOwn || (isEncodable && !(await original.owner?.format())?.isMovie);
  about.can.match = isEncodable && !isOwn;
  about.can.encrypt &&= cipher === null;
  about.can.decrypt &&= cipher !== null;
}

async function addVersions(about: Description, task: TaskOptions): Promise<void> {
  const versions: Version[] = pending().has(about.path) ? ['new', 'original', 'source'] : ['original'];
  for (const [at, version] of versions.entries()) {
    const sound = await soundAt(about.path, version, task).catch((error: unknown) => {
      if (at === 0 || !(error instanceof CrikitError)) throw error;
    });
    if (sound)
      about.sounds[version] = {
        channels: sound.channels,
        sampleRate: sound.sampleRate,
        sampleCount: sound.sampleCount,
        loop: sound.loop,
      };
  }
}

/** What a file is, as it will be saved. One that does not open still gets a description, so that its bytes can be seen. */
export async function describe(path: NodePath, task: TaskOptions): Promise<Description> {
  const [node, slot] = [await currentNode(path), await slotAt(path)];
  const original = slot ? node : await nodeAt(path);
  const [format, isEmpty] = [await node.format(), slot !== undefined && !pending().has(path)];
  const row = slot && isEmpty ? emptyRow(path, slot.index) : await rowOf(node, path);
  const hasCipher = format?.can.includes('encrypt') === true;
  const about: Description = {
    ...{ ...row, problem: null, needsKey: false, sounds: {}, movie: null, encodings: ENCODINGS },
    label: format?.label ?? (node.isFolder ? 'Folder' : isEmpty ? 'A slot that holds nothing' : 'Unknown format'),
    facts: node.isFolder ? [] : [['Size', formatSize(node.source.size)]],
    can: {
      ...{
        loop: false,
        match: false,
        encrypt: hasCipher,
        decrypt: hasCipher,
        verify: node.isFolder || isOpenable(format),
      },
      replace:
        !node.isFolder &&
        (!!slot ||
          (original.owner ? await isEditable(original) : row.kind === 'sound' && !(await isOwnAudio(original)))),
      list: ['folder', 'container', 'movie'].includes(row.kind),
      pack: node.isFolder && !node.owner,
      tables: await hasTables(node),
    },
  };
  try {
    if (node.damage) throw node.damage;
    if (format?.kind === 'container') {
      const { entries, details, key } = await node.container(task);
      about.facts.push(
        ['Entries', entries.length.toLocaleString('en')],
        ...factsOf({ ...details, streams: undefined }),
      );
      about.can.encrypt &&= key === undefined;
      about.can.decrypt &&= key !== undefined;
    } else if (row.kind === 'sound') await addSound(about, original, node, task);
    else if (row.kind === 'video') about.facts.push(...factsOf(original.entry?.details ?? {}));
    // This throws, and says what the file is instead.
    else if (!node.isFolder && !isEmpty && !about.can.tables && (format ?? !original.owner)) await open(node);
    if (row.kind === 'sound' || row.kind === 'video') await addVersions(about, task);
    about.movie = await movieOf(original);
  } catch (error) {
    if (!(error instanceof CrikitError)) throw error;
    about.problem = explain(error);
    about.needsKey = error.code === 'key' && row.kind !== 'movie';
  }
  return about;
}
