// The checksum covers the stored bytes, so it cannot test a key. What can is that a frame's codes must end inside it,
// with only zeros after them. Encoders fill a frame to within a few bits, and a wrong byte shifts all that follows.
import { type ByteInput, type ByteSource, CrikitError, effectiveKeyCode } from '@crikit/core';
import { checkedSource, keyCodesOf } from '@crikit/core/internal';
import { keyedTable, keylessTable, plainTable } from './hca-cipher.js';
import { FrameDecoder } from './hca-frame-decoder.js';
import { type HcaFrames, type HcaOptions, isIntact, locateFrames } from './hca-frames.js';
import { FORMAT, type HcaHeader } from './hca-header.js';
import { sharedTransformer } from './transform/transformer.js';

export const TESTED_FRAMES = 32;
/** No real frame is known to fail under its key. This leaves room for a damaged one that got a fresh checksum. */
const FRAMES_FOR_EACH_FAILURE = 16;

/**
 * Up to `wanted` frames from all over a file that say something about its key: ones that are intact, that the cipher
 * changes, and that do not repeat an earlier one.
 */
export async function* tellingFrames({ header, count, bytes }: HcaFrames, wanted: number): AsyncGenerator<Uint8Array> {
  const { lenFrame } = header.coding;
  const stride = Math.ceil(count / wanted);
  const checksums = new Set<number>();
  for (let first = 0; first < stride; first++) {
    for (let index = first; index < count; index += stride) {
      const frame = await bytes.read(index * lenFrame, lenFrame);
      const checksum = (frame[lenFrame - 2] << 8) | frame[lenFrame - 1];
      if (checksums.has(checksum) || !isIntact(frame)) continue;
      if (frame.subarray(2, -2).every((byte) => byte === 0 || byte === 0xff)) continue;
      yield frame;
      if (checksums.add(checksum).size === wanted) return;
    }
  }
}

/** {@link tellingFrames} as a list. */
export async function sampleFrames(frames: HcaFrames, wanted: number): Promise<Uint8Array[]> {
  const sample = [];
  for await (const frame of tellingFrames(frames, wanted)) sample.push(frame);
  return sample;
}

/** How many of some frames may make no sense under a table that is right all the same. */
export const toleratedFailures = (frameCount: number): number => Math.floor(frameCount / FRAMES_FOR_EACH_FAILURE);

/** Tries cipher tables on the frames of one file. */
export class FrameTester {
  readonly #decoder: FrameDecoder;
  readonly #plain: Uint8Array;

  constructor(header: HcaHeader) {
    this.#decoder = new FrameDecoder(header, plainTable(), sharedTransformer());
    this.#plain = new Uint8Array(header.coding.lenFrame);
  }

  /** Whether a frame makes sense under a table. */
  fits(stored: Uint8Array, table: Uint8Array): boolean {
    // No encoder uses the top bit of the noise level.
    if (table[stored[2]] >= 0x80) return false;
    const plain = this.#plain;
    for (let at = 0; at < plain.length; at++) plain[at] = table[stored[at]];
    const end = this.#decoder.unpack(plain);
    if (end === null) return false;
    for (let at = end >> 3, mask = 0xff >> (end & 7); at < plain.length - 2; at++, mask = 0xff)
      if (plain[at] & mask) return false;
    return true;
  }

  countFailures(sample: readonly Uint8Array[], table: Uint8Array): number {
    return sample.filter((frame) => !this.fits(frame, table)).length;
  }
}

/**
 * Whether the frames of a file that is marked with cipher 56 are plain, as an encoder leaves them that was given no
 * key. Null if they are all silent, and so the same either way.
 */
export async function arePlain(frames: HcaFrames): Promise<boolean | null> {
  const [tester, table] = [new FrameTester(frames.header), plainTable()];
  let [tried, failed] = [0, 0];
  for await (const frame of tellingFrames(frames, TESTED_FRAMES)) {
    tried++;
    if (!tester.fits(frame, table) && ++failed > toleratedFailures(TESTED_FRAMES)) return false;
  }
  return tried === 0 ? null : failed <= toleratedFailures(tried);
}

/**
 * Whether decoding a file needs a key. It does not if the file is marked with cipher 56 but its frames are plain or
 * silent. This reads the header and, as a rule, three frames of an encrypted file or 32 of one that is only marked.
 */
export async function hcaNeedsKey(input: ByteInput): Promise<boolean> {
  const frames = await locateFrames(checkedSource(input), {});
  return frames.header.cipher === 56 && (await arePlain(frames)) === false;
}

/** The table that decrypts the frames, checked against some of them. */
export async function checkKey(frames: HcaFrames, { key, subkey }: HcaOptions): Promise<Uint8Array> {
  const { header } = frames;
  if (header.cipher !== 56) return header.cipher === 1 ? keylessTable() : plainTable();
  // Text that is no code at all is passed on, so that the error names it.
  const codes = key === undefined ? [] : keyCodesOf(key).length > 0 ? keyCodesOf(key) : [key];
  const tables = [...codes.map((code) => keyedTable(effectiveKeyCode(code, subkey))), plainTable()];
  const [tester, sample] = [new FrameTester(header), await sampleFrames(frames, TESTED_FRAMES)];
  const table = tables.find((one) => tester.countFailures(sample, one) <= toleratedFailures(sample.length));
  if (table) return table;
  if (key === undefined) {
    throw new CrikitError('key', 'the audio is encrypted with cipher 56, and no key was given', {
      format: FORMAT,
      hint: { code: 'give-key' },
    });
  }
  const failed = tester.countFailures(sample, tables[0]);
  throw new CrikitError(
    'key',
    `wrong key: under ${key}, ${failed} of the ${sample.length} frames tried make no sense`,
    {
      format: FORMAT,
      hint: subkey ? 'Check the key.' : { code: 'give-subkey' },
    },
  );
}

/** {@link arePlain} for a file. */
export const hasPlainFrames = async (source: ByteSource): Promise<boolean | null> =>
  arePlain(await locateFrames(source, {}));

/** The reading of a key that opens a file, in decimal. Throws if there is none. */
export async function fittingHcaKey(source: ByteSource, { key = '', subkey }: HcaOptions): Promise<string> {
  const frames = await locateFrames(source, {});
  const codes = keyCodesOf(key);
  const opens = (code: bigint): Promise<boolean> =>
    checkKey(frames, { key: code, subkey }).then(
      () => true,
      () => false,
    );
  for (const code of codes.slice(0, -1)) if (await opens(code)) return String(code);
  await checkKey(frames, { key, subkey });
  return String(codes.at(-1));
}
