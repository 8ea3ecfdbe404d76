import { readSamples, sameBytes, toSource } from '@crikit/core';
import { encodeWav } from '@crikit/wav';
import {
  apply,
  type ByteInput,
  type ByteSink,
  type ByteSource,
  collectBytes,
  copySource,
  CrikitError,
  decode,
  decrypt,
  encode,
  encrypt,
  type FieldNode,
  inspect,
  LIMITS,
  mux,
  openAudio,
  openContainer,
  openTree,
  pack,
  planExtraction,
  recoverKeys,
  replace,
  type TreeFolder,
  type TreeInput,
  type TreeNode,
  verify,
  walk,
} from 'crikit';
import { isClaimed } from 'crikit/internal';
import { synthesize } from '../synthetic/signals.js';
import { OPEN_GROUP, syntheticVideo } from '../synthetic/video.js';
import { type Dice, mutateJson } from './mutations.js';
import { KEY, type Seed, TRACK } from './seeds.js';

/** A user may ask for an archive of any size, so packing is stopped here without that being a finding. */
const MAX_PACKED_BYTES = 4 << 20;

/** Runs one use of the library. A result or one of our errors is fine; anything else is thrown on. */
async function allowingOurErrors(work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof CrikitError) || /\b(?:undefined|NaN)\b/.test(error.reason)) throw error;
  }
}

/** A sink that keeps nothing, and throws once it has been given too much. */
function limitedSink(limit: number, error: () => Error): ByteSink {
  let total = 0;
  return { write: ({ length }) => ((total += length) > limit ? Promise.reject(error()) : Promise.resolve()) };
}

const boundedSink = (inputBytes: number): ByteSink =>
  limitedSink(4096 + inputBytes * LIMITS.expansion, () => new Error('a small file demanded too much output'));
const packingSink = (): ByteSink => limitedSink(MAX_PACKED_BYTES, () => new CrikitError('io', 'the disk is full'));

async function decodeTree(file: TreeNode): Promise<void> {
  for await (const { source, format, subkey } of walk(file)) {
    if (format?.kind !== 'audio') continue;
    await allowingOurErrors(async () => {
      const wav = await collectBytes((sink) => {
        const bound = boundedSink(file.source.size);
        return decode(
          source,
          { write: (part) => bound.write(part).then(() => sink.write(part)) },
          { key: KEY, subkey },
        );
      });
      const view = Buffer.from(wav.buffer);
      if (view.readUInt32LE(4) !== wav.length - 8) throw new Error('the samples are not as many as the facts said');
    });
  }
}

async function extractAndPack(file: TreeNode, dice: Dice): Promise<void> {
  const { files, damage } = await planExtraction(file, { key: KEY });
  const folder = new Map<string, ByteSource>();
  for (const { name, write } of files) {
    if (name.split('/').some((part) => /[\\\p{Cc}]|^\.{0,2}$/u.test(part)) || folder.has(name))
      throw new Error(`the file name ${JSON.stringify(name)} is unsafe or repeated`);
    folder.set(name, toSource(await collectBytes(write)));
  }
  const manifest = folder.get('crikit.json');
  if (!manifest) return;
  const isEdited = dice(2) === 0;
  if (isEdited) {
    const edited = mutateJson(dice, JSON.parse(new TextDecoder().decode(await manifest.read(0, manifest.size))));
    folder.set('crikit.json', toSource(new TextEncoder().encode(JSON.stringify(edited))));
  }
  const write = (sink: ByteSink): Promise<void> =>
    pack({ names: [...folder.keys()], open: (name) => folder.get(name) ?? null }, sink);
  if (isEdited || damage.length > 0) return write(packingSink());
  await write(packingSink());

  // Whatever opens without damage must give the same entries again.
  const contentsOf = async (input: TreeInput): Promise<string[]> =>
    Promise.all(
      (await openContainer(input, { key: KEY })).entries.map(async ({ source }) =>
        source ? Buffer.from(await source.read(0, source.size)).toString('hex') : '',
      ),
    );
  if ((await contentsOf(await collectBytes(write))).join() !== (await contentsOf(file)).join())
    throw new Error('packing what was extracted changed an entry');
}

function expand(nodes: FieldNode[], depth: number): void {
  for (const { children } of nodes) if (depth > 0) expand(children?.(0, 3) ?? [], depth - 1);
}

const PICTURE = syntheticVideo({ groups: [OPEN_GROUP], bodyBytes: () => 20 });
const SOUND = { channels: 1, sampleRate: 22050, samples: synthesize(100) };

/** Replaces every sound of a container with a WAV, as a folder of changes would. */
async function applyToAll(file: TreeNode): Promise<void> {
  const wav = toSource(await encodeWav(SOUND));
  const folderFor = (node: TreeNode): TreeFolder => ({
    list: async () =>
      Promise.all(
        (await node.children()).map(async (child) => {
          // A bank's companion changes through the bank.
          if (await isClaimed(child)) return { name: child.name, content: child.source };
          const kind = (await child.detect())?.kind;
          return {
            name: child.name,
            content: kind === 'container' || child.isFolder ? folderFor(child) : kind === 'audio' ? wav : child.source,
          };
        }),
      ),
  });
  const { files } = await apply(file, folderFor(file), { key: KEY, effort: 'fast', sampleRate: SOUND.sampleRate });
  for (const { source } of files) await copySource(source, packingSink());
}

/** What is put into a container that has no fault must come out again. */
async function replaceAndReopen(file: TreeNode, dice: Dice): Promise<void> {
  const before = await openContainer(file);
  const [index, content] = [dice(2), new Uint8Array(1 + dice(3000)).fill(7)];
  if (!['acb', 'acx', 'awb', 'cpk', 'csb', 'cvm', 'gcm', 'iso'].includes(before.format)) return;
  if ((await verify(file, { key: KEY })).some(({ severity }) => severity !== 'note')) return;
  await replace(file, index, content, packingSink(), { raw: true });
  const edited = await collectBytes((sink) => replace(file, index, content, sink, { raw: true }));
  const { entries } = await openContainer(edited);
  for (const [at, { source }] of before.entries.entries()) {
    const [expected, found] = [at === index ? toSource(content) : source, entries.at(at)?.source];
    if (expected && !(found && (await sameBytes(expected, found))))
      throw new Error('a replace left an entry with other bytes');
  }
}

/** Puts a file into a movie as its subtitles, which must then come out as text that goes in unchanged. */
async function subtitle(bytes: Uint8Array): Promise<void> {
  const muxed = (subtitles: ByteInput): Promise<Uint8Array> =>
    collectBytes((sink) => mux({ video: [PICTURE], subtitles: [subtitles] }, sink, { format: 'usm' }));
  const movie = await muxed(bytes);
  const text = (await openContainer(movie)).entries.find(({ extension }) => extension === 'srt')?.source;
  if (text && (await muxed(text)).length !== movie.length) throw new Error('subtitles changed on their second way in');
}

/** Opens a sheet beside a track of every name, and makes a file on its disc larger. */
async function editThroughSheet(bytes: Uint8Array): Promise<void> {
  const track = toSource(TRACK);
  const root = openTree(bytes, { findSibling: () => Promise.resolve(track) });
  await verify(root);
  await replace(root, 0, new Uint8Array(5000), packingSink(), {
    raw: true,
    writeCompanion: (_name, source) => copySource(source, packingSink()),
  });
}

/** Parses and decodes everything in a file. */
export const decodeAll = (bytes: Uint8Array): Promise<void> =>
  allowingOurErrors(() => decodeTree(openTree(bytes, { key: KEY })));

/** Decodes everything in a file, and puts it through every other use. */
export async function exercise(bytes: Uint8Array, seed: Seed, dice: Dice): Promise<void> {
  // One tree, so that a search for a mask is not made again for each use.
  const file = openTree(bytes, { key: KEY });
  await allowingOurErrors(() => decodeTree(file));
  if (seed.name === 'cue' || seed.name === 'gdi') return allowingOurErrors(() => editThroughSheet(bytes));
  if (seed.name === 'srt') return allowingOurErrors(() => subtitle(bytes));
  const sameForm = { key: KEY, effort: 'fast', sampleRate: SOUND.sampleRate } as const;
  const uses = [
    () => verify(file, { key: KEY, like: seed.name.includes('encrypted') ? undefined : seed.bytes }),
    () => extractAndPack(file, dice),
    () => applyToAll(file),
    async () => expand(await inspect(file), 6),
    () => replace(file, dice(3), seed.bytes.subarray(0, dice(seed.bytes.length)), packingSink(), { raw: true }),
    async () => readSamples(await openAudio(file, { key: KEY }), 650, 660),
    () => replaceAndReopen(file, dice),
    () => encode(SOUND, packingSink(), { ...sameForm, like: file }),
    () =>
      (seed.name.includes('encrypted') || seed.name === 'ahx' ? decrypt : encrypt)(file, boundedSink(bytes.length), {
        key: KEY,
      }),
  ];
  for (const use of uses) await allowingOurErrors(use);
  // A key search takes many times as long as all the rest.
  if (dice(200) === 0) await allowingOurErrors(() => recoverKeys([file]));
}
