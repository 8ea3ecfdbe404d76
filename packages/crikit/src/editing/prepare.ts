// What takes an entry's place: nothing if the new file says what the entry says, the file itself if it has the entry's
// format, and otherwise the file encoded like the entry.
import {
  type Audio,
  type ByteSource,
  concatSources,
  CrikitError,
  equalBytes,
  type Loop,
  regroup,
  sameBytes,
  spoolInMemory,
} from '@crikit/core';
import { notSupported } from '../detect.js';
import { encodeAs } from '../encoding/encode.js';
import { openInput } from '../encoding/input.js';
import { type Original, originalOf } from '../encoding/original.js';
import { givenSettings, reportUnused } from '../encoding/settings.js';
import { noteLoudness } from '../encoding/volume.js';
import { type Format, isOpenable } from '../format.js';
import { type FoundKey, givenKeys, keyOfOriginal } from '../keys/keyring.js';
import { openTree, type TreeNode } from '../tree/node.js';
import { adopt } from './adopt.js';
import type { Prepared, ReplaceOptions } from './prepared.js';

/** The key of the sound that is being replaced. It is asked for only if it is needed, and throws if there is none. */
export type KeyGetter = () => Promise<FoundKey | undefined>;

const COMPARED_VALUES = 1 << 15;

/** Throws unless every container above a node can be written, and has all of it. */
export async function checkEditable(node: TreeNode): Promise<void> {
  for (let { owner } = node; owner; owner = owner.owner) {
    const { format } = await owner.identify();
    if (format.kind === 'audio')
      throw new CrikitError('unsupported', notSupported('editing the parts of', format).reason, {
        hint: { code: 'encode-again' },
      });
    if (!format.can.includes('edit')) throw notSupported('editing', format);
  }
  const missing = node.entry?.isHead ? (await node.owner?.container())?.missing?.at(0) : undefined;
  if (missing) {
    const reason = `the entry is streamed, and cannot be replaced without its AWB: ${missing.reason}`;
    throw new CrikitError(missing.code, reason, { hint: missing.hint });
  }
}

const isSameLoop = (a: Loop | null, b: Loop | null): boolean => a?.start === b?.start && a?.end === b?.end;
const bytesOf = (samples: Int16Array): Uint8Array =>
  new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);

/** Whether some audio is what a sound decodes to, loop and all. */
async function isDecodedFrom(
  audio: Audio,
  target: TreeNode,
  key: KeyGetter,
  options: ReplaceOptions,
): Promise<boolean> {
  const { imaRounding, ffmpeg } = options;
  // A sound that does not open is not what the new one came from.
  const facts = await target.audio({ imaRounding, ffmpeg, readThrough: true }).catch(() => null);
  const fields = ['channels', 'sampleRate', 'sampleCount'] as const;
  if (!facts || fields.some((field) => facts[field] !== audio[field]) || !isSameLoop(facts.loop, audio.loop))
    return false;
  const old = facts.cipher === null ? facts : await target.audio({ imaRounding, key: (await key())?.key });
  const theirs = regroup(old.chunks({ reuseBuffers: true }), COMPARED_VALUES);
  for await (const samples of regroup(audio.chunks({ reuseBuffers: true }), COMPARED_VALUES))
    if (!equalBytes(bytesOf(samples), bytesOf((await theirs.next()).value as Int16Array))) return false;
  return true;
}

/** Whether the options ask for another sound than the file's own, so that it has to be encoded whatever it is. */
async function altersSound(content: TreeNode, options: ReplaceOptions): Promise<boolean> {
  const given = givenSettings(options).filter((name) => name !== 'effort' && name !== 'cipher');
  if (given.length === 0) return false;
  const audio = await content.audio().catch(() => null);
  const isMet: Partial<Record<string, boolean>> = {
    loop: options.loop === null && audio?.loop === null,
    sampleRate: options.sampleRate === audio?.sampleRate,
    channels: options.channels === audio?.channels,
    volume: options.volume === 0 || options.volume === 'match',
  };
  return given.some((name) => !isMet[name]);
}

/** Whether a file can take a sound's place without being encoded. A WAV has many forms, and is the usual source. */
async function hasFormatOf(content: TreeNode, target: TreeNode, from: Format | null, to: Format): Promise<boolean> {
  if (from?.id !== to.id || !to.isSource) return from?.id === to.id;
  const forms = await Promise.all(
    [content, target].map(async (node) => (await node.identify()).handler.formOf?.(node.source).catch(() => null)),
  );
  const [now, before] = forms.map((form) => JSON.stringify({ ...form, loops: undefined, blockBytes: undefined }));
  return now === before;
}

/** A file that is stored as it is. Options for the encoder then have nothing to work on. */
async function store(
  target: TreeNode | null,
  source: ByteSource,
  cause: string,
  options: ReplaceOptions,
): Promise<Prepared> {
  for (const name of givenSettings(options)) reportUnused(name, cause, options);
  if (givenKeys(options).length > 0) reportUnused('key', cause, options);
  if (target && (await sameBytes(source, target.source))) return { action: 'unchanged' };
  if (target) await checkEditable(target);
  return { action: 'stored', source };
}

/** Encodes a new file like an original, for a slot in `parent`. */
export async function encodeLike(
  audio: Audio,
  original: Original,
  parent: Format | null,
  options: ReplaceOptions,
): Promise<{ action: 'encoded'; source: ByteSource }> {
  const playsOnce = parent?.isMovie === true;
  if (playsOnce && options.loop) reportUnused('loop', "a movie's tracks cannot loop", options);
  else if (playsOnce && audio.loop && options.loop === undefined)
    options.onNote?.("the loop is dropped, since a movie's tracks cannot have one");
  const settings = playsOnce ? { ...options, loop: null } : options;
  const source = await (options.spool ?? spoolInMemory)((sink) =>
    encodeAs(audio, sink, original.format, original, settings),
  );
  return { action: 'encoded', source };
}

/** Of several sounds joined in one file, decoding gives the first. So that is what is replaced, and the others stay. */
async function withSequel(source: ByteSource, target: TreeNode, { onNote }: ReplaceOptions): Promise<ByteSource> {
  const sequel = isOpenable(await target.format()) && (await (await target.identify()).handler.sequel?.(target.source));
  if (!sequel) return source;
  onNote?.('the original has more sounds after its first, and they are kept');
  return concatSources([source, sequel]);
}

/** Opens a file that is to replace a sound, and says what can be done if it is none. */
export async function openReplacement(content: TreeNode, to: Format, options: ReplaceOptions): Promise<Audio> {
  const from = await content.format();
  try {
    return await openInput(content, options);
  } catch (error) {
    if (!(error instanceof CrikitError) || error.code === 'io') throw error;
    if (from?.kind === 'audio' || (from === null && error.code !== 'unsupported'))
      throw new CrikitError(error.code, `the new file cannot be read: ${error.summary}`, {
        hint: error.advice ?? error.hint,
        cause: error,
      });
    if (error.cause)
      throw new CrikitError(error.code, `the new file: ${error.summary}`, {
        hint: { code: 'store-raw' },
        cause: error,
      });
    const reason = `the entry is ${to.label}, and the new file is ${from?.label ?? 'of an unknown format'}, which crikit cannot decode`;
    throw new CrikitError('unsupported', reason, { hint: { code: 'convert-or-store' } });
  }
}

async function prepareSound(
  target: TreeNode,
  to: Format,
  content: TreeNode,
  key: KeyGetter,
  options: ReplaceOptions,
): Promise<Prepared> {
  const from = await content.format();
  const isAltered = await altersSound(content, options);
  const mayBeSame = !isAltered && options.cipher === undefined;
  if (mayBeSame && (await sameBytes(content.source, target.source))) return { action: 'unchanged' };
  const isStorable = !isAltered && options.volume !== 'match' && (await hasFormatOf(content, target, from, to));
  const audio = isStorable && !to.isSource ? null : await openReplacement(content, to, options);
  if (mayBeSame && audio && (await isDecodedFrom(audio, target, key, options))) return { action: 'unchanged' };

  await checkEditable(target);
  if (audio && !isStorable) {
    if (!to.can.includes('encode'))
      throw new CrikitError('unsupported', notSupported('encoding', to).reason, {
        hint: `Give a file that is already ${to.label}.`,
      });
    const parent = (await target.parent?.format()) ?? null;
    const { source } = await encodeLike(audio, await originalOf(target, key, options), parent, options);
    return { action: 'encoded', source: await withSequel(source, target, options) };
  }
  if (options.effort) reportUnused('effort', `the new file is already ${to.label}, and is not encoded again`, options);
  const original = await originalOf(target, key).catch(() => ({ cipher: null, key }));
  const source = await adopt(content, original, options);
  if (await sameBytes(source, target.source)) return { action: 'unchanged' };
  const heard = async (node: TreeNode): Promise<Audio> =>
    node.audio({ key: original.cipher === null ? undefined : (await key())?.key });
  const stored = options.volume === undefined && (await heard(openTree(source, target.place)).catch(() => null));
  if (stored && to.can.includes('encode')) await noteLoudness(stored, () => heard(target), options);
  return { action: 'stored', source };
}

/** Whether a file is meant for a movie's picture, and cannot go in as it is. An SFD takes either kind of MPEG. */
export async function needsVideoEncoding(target: TreeNode, content: TreeNode): Promise<boolean> {
  const [to, from, parent] = [await target.format(), await content.format(), await target.parent?.format()];
  if (to?.isMovie) return from?.isVideo === true || (from?.isMedia === true && !from.withFfmpeg);
  if (!to?.isVideo || !parent?.isMovie) return false;
  return from !== to && !(parent.id === 'sfd' && (from?.id === 'm1v' || from?.id === 'm2v'));
}

async function preparePictures(target: TreeNode, content: TreeNode, options: ReplaceOptions): Promise<Prepared> {
  await checkEditable(target);
  const { prepareMovie, prepareVideo } = await import('./prepare-movie.js');
  if ((await target.format())?.isVideo) return prepareVideo(target, content, options);
  return prepareMovie(
    target,
    content,
    (stream, file, own) => prepare(stream, file, keyOfOriginal(stream, own), own),
    options,
  );
}

/** Makes a new file fit to replace a node, or to fill an empty slot. */
export async function prepare(
  target: TreeNode | null,
  content: TreeNode,
  key: KeyGetter,
  options: ReplaceOptions,
): Promise<Prepared> {
  if (content.damage) throw content.damage;
  if (options.raw) return store(target, content.source, 'the file is stored as it is', options);
  const codec = target?.entry?.foreignCodec;
  if (codec && (await sameBytes(content.source, target.source))) return { action: 'unchanged' };
  if (codec)
    throw new CrikitError('unsupported', `the sound's codec is ${codec}, which crikit can neither encode nor check`, {
      hint: { code: 'store-raw' },
    });
  if (target?.damage?.code === 'key') throw target.damage;
  if (target && (await needsVideoEncoding(target, content))) return preparePictures(target, content, options);
  const [to, from] = [await target?.format(), await content.format()];
  const inSofdec = (await target?.parent?.format())?.id === 'sfd';
  const isForeignTrack = inSofdec && from?.goesInMovies === true && (from.kind === 'other' || to?.kind === 'other');
  if (target && to?.kind === 'audio' && !isForeignTrack) return prepareSound(target, to, content, key, options);
  const isOtherSound = from !== to && (from?.kind === 'audio' || from?.isMedia === true);
  if (target && to?.withFfmpeg && isOtherSound && !isForeignTrack)
    return prepareSound(target, to.withFfmpeg, content, key, options);
  if (to && from?.kind === 'audio' && !isForeignTrack) {
    const reason =
      to.kind === 'container'
        ? `the entry is a ${to.label}, and the new file is a sound`
        : notSupported('encoding', to).reason;
    throw new CrikitError('unsupported', reason, { hint: { code: 'store-raw' } });
  }
  return store(target, content.source, 'the entry is not a sound that crikit encodes', options);
}
