import { adxSamplesPerBlock } from '@crikit/adpcm';
import { type AdxKey, type AdxKeyInput, formatAdxKey } from '@crikit/adx-crypto';
import { adxKeyReadings } from '@crikit/adx-crypto/internal';
import { type ByteSource, CrikitError, hasSignature, hex, plural, type ReportOptions } from '@crikit/core';
import { AdxFrames, type BlockScan, countAudibleBlocks, largestWordOf, scanBlocks } from './adx-frames.js';
import { SECTOR_BYTES } from './adx-header-writer.js';
import { type AdxHeader, FORMAT, readAdxHeader } from './adx-header.js';

/** The options for reading an ADX. */
export interface AdxOptions extends ReportOptions {
  /** The key of an encrypted file. It is ignored for any other. */
  key?: AdxKeyInput;
  /** The subkey of the AWB that the file is in. */
  subkey?: number;
}

/** The share of blocks that may be bad in a damaged file. A wrong key or foreign data spoils a quarter or more. */
const DAMAGE_SHARE = 0.05;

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

/** Comparing, measuring and checking a sound each open it, and this is the part that reads all of it. */
const surveys = new WeakMap<ByteSource, { header: AdxHeader; scan: BlockScan }>();

async function survey(source: ByteSource): Promise<{ header: AdxHeader; scan: BlockScan }> {
  const header = await readAdxHeader(source);
  if (header.cipher && header.encoding === 2) {
    const reason = 'cipher and encoding 2 do not go together: the cipher leaves no bits for the predictor';
    throw new CrikitError('malformed', reason, { format: FORMAT, offset: 0x13 });
  }
  const scan = await scanBlocks(new AdxFrames(source, header), null, header.cipher ? 0x7fff : largestWordOf(header));
  surveys.set(source, { header, scan });
  return { header, scan };
}

/** Reads the header, and finds the frames that the file really holds. Warns if that is not what the header says. */
export async function locateFrames(source: ByteSource, options: ReportOptions): Promise<AdxFrames> {
  const { header, scan } = surveys.get(source) ?? (await survey(source));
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
