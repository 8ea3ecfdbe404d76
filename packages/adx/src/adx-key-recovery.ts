import {
  type AdxKey,
  AdxKeyEvidence,
  type AdxKeyFinding,
  formatAdxKey,
  recoverFromEvidence,
  recoverFromStream,
} from '@crikit/adx-crypto';
import { likelierNeighbour } from '@crikit/adx-crypto/internal';
import { type ByteInput, type ByteSource, checkpoint, CrikitError, equalBytes, type TaskOptions } from '@crikit/core';
import { type Breach, checkArgument, checkedSource, checkOptions, instanceOf } from '@crikit/core/internal';
import { type AdxOptions, checkKey, locateFrames } from './adx-checks.js';
import { type AdxFrames, largestWordOf, scanBlocks } from './adx-frames.js';
import { FORMAT } from './adx-header.js';

/** How many blocks to keep of all files together, and of each at least. */
const TOTAL_BLOCKS = 1 << 20;
const BLOCKS_PER_FILE = 128;
const PLAIN_BLOCKS = 256;

async function gatherEvidence(frames: AdxFrames, capacity: number): Promise<AdxKeyEvidence> {
  const { cipher, channels, blockBytes } = frames.header;
  if (!cipher) throw new CrikitError('argument', 'the file is not encrypted', { format: FORMAT });
  const evidence = new AdxKeyEvidence(cipher, channels, Math.min(capacity, 0x10000));
  for await (const { frame, bytes } of frames.read(null)) if (!evidence.add(bytes, frame * channels, blockBytes)) break;
  return evidence;
}

/** Recovers the keys of encrypted ADX files from their ciphertext alone, pooling those that share one. */
export async function recoverAdxKeys(
  inputs: readonly ByteInput[],
  options: TaskOptions = {},
): Promise<AdxKeyFinding[]> {
  checkArgument('inputs', inputs, instanceOf(Array));
  checkOptions(options);
  const sources = inputs.map(checkedSource);
  const evidence: AdxKeyEvidence[] = [];
  // The longest files narrow the keys down the most, so they get the most room.
  let room = TOTAL_BLOCKS;
  for (const index of [...sources.keys()].sort((a, b) => sources[b].size - sources[a].size)) {
    evidence[index] = await gatherEvidence(await locateFrames(sources[index], {}), Math.max(BLOCKS_PER_FILE, room));
    room -= evidence[index].blocks.length;
    await checkpoint(options, 0);
  }
  return recoverFromEvidence(evidence, options);
}

/** Recovers a key from an encrypted ADX and the same ADX unencrypted. A few blocks are enough. */
export async function recoverAdxKeyFromPlain(
  encrypted: ByteInput,
  plain: ByteInput,
  options: TaskOptions = {},
): Promise<AdxKeyFinding> {
  checkOptions(options);
  const frames = await locateFrames(checkedSource(encrypted), {});
  const plainFrames = await locateFrames(checkedSource(plain), {});
  if (plainFrames.header.cipher)
    throw new CrikitError('argument', 'the plain file is encrypted too', { format: FORMAT });

  const { cipher, blocks, words } = await gatherEvidence(frames, PLAIN_BLOCKS);
  const { blockBytes, audioOffset } = frames.header;
  const values = new Map<number, number>();
  for (const [at, block] of blocks.entries()) {
    const twin = await plainFrames.bytes.read(block * blockBytes, blockBytes);
    if (twin.length < blockBytes) break;
    if (!equalBytes(twin.subarray(2), await frames.bytes.read(block * blockBytes + 2, blockBytes - 2))) {
      const reason = `the plain file is not the same encoding of the same audio: block ${block} has other codes`;
      throw new CrikitError('argument', reason, {
        format: FORMAT,
        offset: audioOffset + block * blockBytes,
        hint: { code: 'omit-plain' },
      });
    }
    values.set(block, words[at] ^ ((twin[0] << 8) | twin[1]));
  }
  return recoverFromStream(values, cipher, options);
}

/** The reading of a key that opens a file. Throws if there is none. Null if the file is not encrypted. */
export async function fittingAdxKey(source: ByteSource, options: AdxOptions): Promise<AdxKey | null> {
  return checkKey(await locateFrames(source, {}), options);
}

/** Looks for signs that a key which opens a file is slightly off, as a guessed one is. That makes clicks, not noise. */
export async function checkAdxKey(source: ByteSource, options: AdxOptions): Promise<Breach[]> {
  const frames = await locateFrames(source, {});
  const key = await checkKey(frames, options);
  if (!key) return [];
  const { badCount } = await scanBlocks(frames, key, largestWordOf(frames.header));
  const rival = likelierNeighbour(key, await gatherEvidence(frames, TOTAL_BLOCKS));
  if (!rival) return [];
  return [
    {
      rule: 'ADX 16',
      severity: rival.isCertain || badCount > 0 ? 'error' : 'warning',
      fault: `it ${rival.isCertain ? 'is' : 'may be'} encrypted with ${formatAdxKey(rival.key)}, a key that is close to ${formatAdxKey(key)} but not the same`,
      effect: 'a game with the latter plays it with clicks',
      remedy: { code: 'encode-with-key' },
    },
  ];
}
