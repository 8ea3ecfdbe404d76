import {
  type ByteInput,
  type ByteSource,
  CrikitError,
  hasSignature,
  type ReportOptions,
  sliceSource,
} from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import { checksumOf } from './hca-checksum.js';
import { FORMAT, type HcaHeader, readHeader } from './hca-header.js';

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

/** Every known bank keeps 5 frames, but its author can ask for more. */
const MAX_PREFETCHED_FRAMES = 16;
/** A file that was cut out of an archive may be padded to a sector. */
const MAX_GAP_BYTES = 2048;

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

/** Warns if a second file was joined to this one. `fate` says what becomes of it, and follows "and". */
export async function warnOfJoinedFile(
  source: ByteSource,
  frames: HcaFrames,
  fate: string,
  options: ReportOptions,
): Promise<void> {
  const offset = options.onWarning ? await joinedOffset(source, frames) : null;
  if (offset === null) return;
  const where = { format: FORMAT, offset, hint: 'Split the file there.' };
  options.onWarning?.(new CrikitError('unsupported', `another HCA follows the last frame, and ${fate}`, where));
}

/**
 * Whether a file is the start of a streamed sound as a bank keeps it in memory: the header, and a few whole frames of
 * the more that it counts. An accident seldom cuts so early and exactly between frames. Only the header is read.
 */
export async function isPrefetchHead(input: ByteInput): Promise<boolean> {
  const source = checkedSource(input);
  const { bytes, coding, format } = await readHeader(source);
  const count = (source.size - bytes.length) / coding.lenFrame;
  return Number.isInteger(count) && count > 0 && count <= MAX_PREFETCHED_FRAMES && count < format.numFrames;
}

/** Where another HCA starts after a file's last frame, if one does. */
async function joinedOffset(source: ByteSource, { header, bytes }: HcaFrames): Promise<number | null> {
  const end = header.bytes.length + bytes.size;
  if (end === source.size) return null;
  const rest = await source.read(end, MAX_GAP_BYTES + 4);
  const gap = rest.findIndex((byte) => byte !== 0);
  const tag = rest.subarray(gap, gap + 4).map((letter) => letter & 0x7f);
  return gap >= 0 && hasSignature(tag, 'HCA\0') ? end + gap : null;
}

/** All of a file from there on. */
export async function joinedHca(source: ByteSource): Promise<ByteSource | null> {
  const offset = await joinedOffset(source, await locateFrames(source, {}));
  return offset === null ? null : sliceSource(source, offset);
}
