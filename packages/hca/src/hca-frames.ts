import { type ByteSource, CrikitError, effectiveKeyCode, type ReportOptions, sliceSource } from '@crikit/core';
import { keyCodesOf } from '@crikit/core/internal';
import { checksumOf } from './hca-checksum.js';
import { keyedTable, keylessTable, plainTable } from './hca-cipher.js';
import { FrameDecoder } from './hca-frame-decoder.js';
import { FORMAT, type HcaHeader, readHeader } from './hca-header.js';
import { sharedTransformer } from './transform/transformer.js';

/** The options for reading an HCA. */
export interface HcaOptions extends ReportOptions {
  /** The key of a file with cipher 56: a 64-bit code, in decimal or hex if it is text. */
  key?: string | bigint;
  /** The subkey of the AWB that the file is in. */
  subkey?: number;
}

/** A file's header and the whole frames that it holds. */
export interface HcaFrames {
  header: HcaHeader;
  count: number;
  bytes: ByteSource;
}

const TESTED_FRAMES = 32;
/** A wrong key spoils nearly every frame that is not empty. */
const TOLERATED_SHARE = 0.2;

export const isIntact = (frame: Uint8Array): boolean =>
  frame[0] === 0xff && frame[1] === 0xff && checksumOf(frame) === 0;

export async function locateFrames(source: ByteSource, options: ReportOptions): Promise<HcaFrames> {
  const header = await readHeader(source);
  const { lenFrame } = header.coding;
  const { numFrames } = header.format;
  const count = Math.min(numFrames, Math.floor((source.size - header.bytes.length) / lenFrame));
  if (count < numFrames) {
    const problem = new CrikitError('truncated', `the file is cut short after ${count} of its ${numFrames} frames`, {
      format: FORMAT,
      offset: source.size,
    });
    if (count === 0) throw problem;
    options.onWarning?.(problem);
  }
  return { header, count, bytes: sliceSource(source, header.bytes.length, count * lenFrame) };
}

/** Tries frames from all over the file, and gives how many it tried and how many of those made no sense. */
async function tryFrames(
  { header, count, bytes }: HcaFrames,
  table: Uint8Array,
): Promise<{ tried: number; failed: number }> {
  const decoder = new FrameDecoder(header, table, sharedTransformer());
  const { lenFrame } = header.coding;
  const stride = Math.ceil(count / TESTED_FRAMES);
  let [tried, failed] = [0, 0];
  for (let index = 0; index < count;) {
    const frame = await bytes.read(index * lenFrame, lenFrame);
    const isTelling = frame.subarray(2, -2).some((byte) => byte !== 0) && isIntact(frame);
    if (isTelling) tried++;
    if (isTelling && !decoder.isPlausible(frame)) failed++;
    index += isTelling && tried > TESTED_FRAMES / 4 ? stride : 1;
  }
  return { tried, failed };
}

/** The table that decrypts the frames, checked against some of them. */
export async function checkKey(frames: HcaFrames, { key, subkey }: HcaOptions): Promise<Uint8Array> {
  const { cipher } = frames.header;
  if (cipher !== 56) return cipher === 1 ? keylessTable() : plainTable();
  // Text that is no code at all is passed on, so that the error names it.
  const codes = key === undefined ? [] : keyCodesOf(key).length > 0 ? keyCodesOf(key) : [key];
  // An encoder that was given no key marks the file all the same, and leaves it plain.
  const tables = key === undefined ? [plainTable()] : codes.map((code) => keyedTable(effectiveKeyCode(code, subkey)));
  let trial = { tried: 0, failed: 0 };
  for (const table of tables) {
    trial = await tryFrames(frames, table);
    if (trial.failed <= trial.tried * TOLERATED_SHARE) return table;
  }
  if (key === undefined) {
    throw new CrikitError('key', 'the audio is encrypted with cipher 56, and no key was given', {
      format: FORMAT,
      hint: { code: 'give-key' },
    });
  }
  throw new CrikitError(
    'key',
    `wrong key: under ${key}, ${trial.failed} of the ${trial.tried} frames tried make no sense`,
    {
      format: FORMAT,
      hint: subkey ? 'Check the key.' : { code: 'give-subkey' },
    },
  );
}
