import { adxSamplesPerBlock } from '@crikit/adpcm';
import { type AdxKey, type AdxKeyInput, formatAdxKey } from '@crikit/adx-crypto';
import { adxKeyReadings } from '@crikit/adx-crypto/internal';
import { type ByteSource, CrikitError, hasSignature, hex, plural, type ReportOptions } from '@crikit/core';
import {
  AdxFrames,
  type BlockScan,
  countAudibleBlocks,
  END_MARKER,
  largestWordOf,
  nextBadBlock,
  scanBlocks,
} from './adx-frames.js';
import { SECTOR_BYTES } from './adx-header-writer.js';
import { type AdxHeader, FORMAT, readAdxHeader } from './adx-header.js';

/** The options for reading an ADX. */
export interface AdxOptions extends ReportOptions {
  /** The key of an encrypted file. It is ignored for any other. */
  key?: AdxKeyInput;
  /** The subkey of the AWB that the file is in. */
  subkey?: number;
  /** Reads all of the sound on opening, so that any damage is reported at once and `sampleCount` allows for it. */
  readThrough?: boolean;
}

/** The share of blocks that may be bad in a damaged file. A wrong key or foreign data spoils a quarter or more. */
const DAMAGE_SHARE = 0.05;
/** How much of its end shows whether a file is whole, and the size up to which reading all of it costs no more. */
const [END_BYTES, SMALL_BYTES] = [1 << 11, 1 << 15];
/** A wrong key passes so many blocks only if it is all but right. */
const CONVINCING_BLOCKS = 1000;

/** Warns of bad blocks if they are few. If they are many, returns how many blocks are audible, for the error. */
async function weighBadBlocks(frames: AdxFrames, scan: BlockScan, options: ReportOptions): Promise<number | null> {
  if (!scan.firstBad) return null;
  const audible = await countAudibleBlocks(frames);
  if (scan.badCount > audible * DAMAGE_SHARE) return audible;
  const reason = `silenced ${plural(scan.badCount, 'damaged block')}; the first has the scale word ${hex(scan.firstBad.word, 4)}`;
  options.onWarning?.(new CrikitError('malformed', reason, { format: FORMAT, offset: scan.firstBad.offset }));
  return null;
}

/** Where another ADX starts after the audio, if one does. Footers pad to a sector, so it is looked for in two. */
export async function nextHeaderOffset({ source, header, bytes }: AdxFrames): Promise<number | null> {
  const end = header.audioOffset + bytes.size;
  const rest = await source.read(end, 2 * SECTOR_BYTES + header.blockBytes);
  for (let at = rest.indexOf(0x80); at >= 0; at = rest.indexOf(0x80, at + 1)) {
    if (rest[at + 1] !== 0 || !hasSignature(rest, '\x12\x04', at + 5)) continue;
    const copyrightOffset = end + at + ((rest[at + 2] << 8) | rest[at + 3]) - 2;
    if (hasSignature(await source.read(copyrightOffset, 6), '(c)CRI')) return end + at;
  }
  return null;
}

interface Survey {
  header: AdxHeader;
  scan: BlockScan;
}

/** Comparing, measuring and checking a sound each open it, and this is the part that reads all of it. */
const surveys = new WeakMap<ByteSource, Survey>();

/** What the last frames show, if they are sound ones and so speak for the rest. */
async function scanEnd(frames: AdxFrames, largest: number): Promise<BlockScan | null> {
  const { source, header, bytes, frameBytes } = frames;
  if (bytes.size <= SMALL_BYTES) return null;
  const first = Math.max(0, frames.count - Math.ceil(END_BYTES / frameBytes));
  const scan = await scanBlocks(frames, null, largest, first);
  if (scan.badCount > 0) return null;
  if (scan.hasEndMarker || (await countAudibleBlocks(frames, first)) > 0) return scan;
  // Silence, unlike the padding after a sound that ended early, still has the end marker to come.
  const rest = await source.read(header.audioOffset + bytes.size, END_BYTES);
  const at = nextBadBlock(rest, 0, frameBytes, 0x7fff);
  return rest.length === 0 || ((rest[at] << 8) | rest[at + 1]) === END_MARKER ? scan : null;
}

async function survey(source: ByteSource, readThrough: boolean): Promise<Survey> {
  const header = await readAdxHeader(source);
  if (header.cipher && header.encoding === 2) {
    const reason = 'cipher and encoding 2 do not go together: the cipher leaves no bits for the predictor';
    throw new CrikitError('malformed', reason, { format: FORMAT, offset: 0x13 });
  }
  const [frames, largest] = [new AdxFrames(source, header), header.cipher ? 0x7fff : largestWordOf(header)];
  const end = readThrough || header.sampleCount === 0 ? null : await scanEnd(frames, largest);
  const result = { header, scan: end ?? (await scanBlocks(frames, null, largest)) };
  if (!end) surveys.set(source, result);
  return result;
}

/** Whether {@link locateFrames} has seen every frame of a file. */
export const isReadThrough = (source: ByteSource): boolean => surveys.has(source);

/** Reads the header, and finds the frames that the file really holds. Warns if that is not what the header says. */
export async function locateFrames(source: ByteSource, options: ReportOptions, readThrough = true): Promise<AdxFrames> {
  const { header, scan } = surveys.get(source) ?? (await survey(source, readThrough));
  const held = scan.frameCount * adxSamplesPerBlock(header);
  // CRI's encoder may end a sound without the block for its last few samples, which are then silent.
  const isWhole =
    held >= header.sampleCount || (scan.hasEndMarker && header.sampleCount - held < adxSamplesPerBlock(header));
  const frames = new AdxFrames(source, header, scan.frameCount, (isWhole && header.sampleCount) || held);

  const audible = await weighBadBlocks(frames, scan, options);
  if (audible !== null && scan.firstBad) {
    const reason = `scale_word is ${hex(scan.firstBad.word, 4)}, which encoding ${header.encoding} does not allow, as in ${scan.badCount} of ${audible} blocks`;
    throw new CrikitError('malformed', reason, { format: FORMAT, offset: scan.firstBad.offset });
  }

  if (!isWhole) {
    const cause = scan.hasEndMarker ? 'an end marker stops the audio' : 'the file is cut short';
    const problem = new CrikitError(
      'truncated',
      `${cause} after ${held} of the ${header.sampleCount} samples in num_samples`,
      { format: FORMAT, offset: header.audioOffset + frames.bytes.size },
    );
    if (held === 0 && !scan.hasEndMarker) throw problem;
    options.onWarning?.(problem);
  }
  const next = options.onWarning ? await nextHeaderOffset(frames) : null;
  if (next !== null) {
    const where = { format: FORMAT, offset: next, hint: { code: 'extract-parts' } } as const;
    options.onWarning?.(new CrikitError('unsupported', 'another ADX follows the first, and is left as it is', where));
  }
  return frames;
}

/** The key to decrypt the frames with, checked against all of them. Null if they are not encrypted. */
export async function checkKey(frames: AdxFrames, options: AdxOptions): Promise<AdxKey | null> {
  const { header } = frames;
  if (!header.cipher) return null;
  if (options.key === undefined) {
    throw new CrikitError('key', `the audio is encrypted with cipher ${header.cipher}, and no key was given`, {
      format: FORMAT,
      hint: { code: 'give-key' },
    });
  }
  const trials: { key: AdxKey; scan: BlockScan }[] = [];
  for (const key of adxKeyReadings(options.key, header.cipher, options.subkey)) {
    const scan = await scanBlocks(frames, key, largestWordOf(header));
    if (scan.badCount === 0) return key;
    trials.push({ key, scan });
  }
  const best = trials.reduce((one, other) => (other.scan.badCount < one.scan.badCount ? other : one));
  const { key, scan } = trials[0];
  const audible = await weighBadBlocks(frames, best.scan, options);
  if (audible === null) return best.key;
  const reason = `wrong key: ${formatAdxKey(key)} gives impossible scales in ${scan.badCount} of ${audible} blocks`;
  throw new CrikitError('key', reason, {
    format: FORMAT,
    offset: scan.firstBad?.offset,
    hint: { code: 'check-key' },
  });
}

/** The key under which the first window makes sense, if that has enough sound to tell. */
export async function keyOfStart(
  { source, header, windowFrames }: AdxFrames,
  options: AdxOptions,
): Promise<AdxKey | null> {
  if (!header.cipher || options.key === undefined) return null;
  const start = new AdxFrames(source, header, windowFrames);
  if ((await countAudibleBlocks(start)) < CONVINCING_BLOCKS) return null;
  const fitting: AdxKey[] = [];
  for (const key of adxKeyReadings(options.key, header.cipher, options.subkey))
    if ((await scanBlocks(start, key, largestWordOf(header))).badCount === 0) fitting.push(key);
  return fitting.length === 1 ? fitting[0] : null;
}
