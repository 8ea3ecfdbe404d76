import { type Audio, type ByteSink, CrikitError, type LoopOptions, unrollLoop } from '@crikit/core';
import { checkSink } from '@crikit/core/internal';
import type * as Hca from '@crikit/hca/internal';
import { formatNamed } from './detect.js';
import type { OpenOptions } from './format.js';
import { loadViewer } from './formats/handlers.js';
import { type KeyedOptions, keyOf } from './keys/keyring.js';
import { checkFacadeOptions } from './option-rules.js';
import { openTree, type TreeInput, type TreeNode } from './tree/node.js';

/** The options of {@link decode}. */
export type DecodeOptions = KeyedOptions & LoopOptions;

/** Opens a sound ready to be read. If it is encrypted and no key is given, the key is found and reported. */
export async function openUnlocked(input: TreeInput, options: KeyedOptions = {}): Promise<Audio> {
  checkFacadeOptions(options);
  const node = openTree(input, options);
  return node.audio({ ...options, key: (await keyOf(node, options))?.key });
}

/** Decodes a sound whose key, if it needs one, is in the options. */
export async function decodeUnlocked(
  node: TreeNode,
  sink: ByteSink,
  options: OpenOptions & LoopOptions,
): Promise<void> {
  const { writeWav } = await import('@crikit/wav');
  const audio = await node.audio({ ...options, readThrough: true });
  if (!audio.loop && ((options.loops ?? 1) > 1 || options.fadeSeconds))
    options.onWarning?.(new CrikitError('argument', 'the sound has no loop, so it plays once and does not fade'));
  await writeWav(unrollLoop(audio, options), sink, options);
}

/** Decodes a sound of any format to a 16-bit WAV. The loop is kept in `smpl`, unless the options play it out. */
export async function decode(input: TreeInput, sink: ByteSink, options: DecodeOptions = {}): Promise<void> {
  checkSink(sink);
  checkFacadeOptions(options);
  const node = openTree(input, options);
  await decodeUnlocked(node, sink, { ...options, key: (await keyOf(node, options))?.key });
}

/** Gives a whole WAV as its header and its samples, which lie in `room`. Null if the sound has to go the usual way. */
export type ShortDecoder = (bytes: Uint8Array, room: ArrayBuffer) => Uint8Array[] | null;

/** The quick way to decode short sounds of a format without options, if it has one. */
export async function shortDecoderOf(id: string): Promise<ShortDecoder | undefined> {
  const decodeShort = (await loadViewer(formatNamed(id) ?? null))?.decodeShort;
  if (!decodeShort) return undefined;
  const { pcmHeader } = await import('@crikit/wav/internal');
  return (bytes, room) => {
    const pcm = decodeShort(bytes, room);
    return pcm && [pcmHeader(pcm), new Uint8Array(room, 0, pcm.samples.byteLength)];
  };
}

/** Does the work that was handed to `hcaHelpers`. Without any, it only loads the code. */
export async function decodeHcaPiece(piece: Hca.HcaPiece | null): Promise<ReturnType<typeof Hca.decodeHcaPiece>> {
  const hca = await import('@crikit/hca/internal');
  return piece ? hca.decodeHcaPiece(piece) : [];
}
