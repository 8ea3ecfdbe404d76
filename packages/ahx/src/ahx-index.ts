import { type AdxKey, type AdxKeyInput, formatAdxKey } from '@crikit/adx-crypto';
import { adxKeyReadings } from '@crikit/adx-crypto/internal';
import {
  type ByteSource,
  checkLimit,
  CrikitError,
  hasSignature,
  LIMITS,
  plural,
  readWithSchema,
  type ReportOptions,
  withReadAhead,
} from '@crikit/core';
import { CriAhx } from '@crikit/parsers/cri_ahx';
import { type FrameShape, lengthOf, maskOf, readShape } from './ahx-frame.js';
import { FORMAT, FRAME_HEADER, FRAME_SAMPLES, FULL_FRAME_BYTES } from './layer-2.js';

/** The options for reading an AHX. */
export interface AhxOptions extends ReportOptions {
  /** The key of an encrypted file: a key string, or `start:mult:add` in hex. */
  key?: AdxKeyInput;
}

/** What an AHX's header says. */
export interface AhxHeader {
  /** 0x11, or 0x10 on the Dreamcast. */
  readonly type: 0x10 | 0x11;
  /** Samples a second. */
  readonly sampleRate: number;
  /** The samples that it claims. */
  readonly sampleCount: number;
  /** Whether it has cipher 8. */
  readonly isEncrypted: boolean;
  /** Where the first frame starts. */
  readonly audioOffset: number;
}

export interface Frame {
  offset: number;
  /** Up to the next frame. */
  length: number;
  /** Null if the frame is damaged. */
  shape: FrameShape | null;
}

/** The longest frame that the allocations can describe, and what must follow it. */
const LOOKAHEAD_BYTES = 2 * FULL_FRAME_BYTES;
/** Eight selections can be wrong by two scale factors each. */
const KEYED_SLACK_BYTES = 12;
const DAMAGE_SHARE = 0.05;

export async function readHeader(source: ByteSource): Promise<AhxHeader> {
  const where = { format: FORMAT };
  const { header } = readWithSchema(await source.read(0, 0x14), where, (stream) => new CriAhx(stream));
  if (!header.isAhx) throw new CrikitError('unsupported', 'this is an ADX, which @crikit/adx reads', where);
  if (header.numChannels !== 1)
    throw new CrikitError('malformed', `num_channels is ${header.numChannels}, but must be 1`, { ...where, offset: 7 });
  if (header.cipher === 9)
    throw new CrikitError('malformed', 'cipher is 9, but must be 0 or 8', { ...where, offset: 0x13 });
  checkLimit('sample_rate', header.sampleRate, LIMITS.sampleRate, { ...where, offset: 8 });
  const { encoding, sampleRate, numSamples, cipher, ofsAudio } = header;
  return {
    type: encoding as AhxHeader['type'],
    sampleRate,
    sampleCount: numSamples,
    isEncrypted: cipher === 8,
    audioOffset: ofsAudio,
  };
}

const isFooter = (bytes: Uint8Array, at: number): boolean => hasSignature(bytes, '\x80\x01\0\x0c', at);

/** The length of the frame at the start of `bytes`, if it ends at another frame, at the footer or with the file. */
function findLength(bytes: Uint8Array, shape: FrameShape, mask: number, isKeyed: boolean): number | undefined {
  const isEnd = (at: number): boolean =>
    at <= FULL_FRAME_BYTES &&
    (hasSignature(bytes, FRAME_HEADER, at) || isFooter(bytes, at) || (bytes[at] === 0 && isFooter(bytes, at + 1)));
  const exact = lengthOf(shape, mask);
  if (isEnd(exact)) return exact;
  for (let length = Math.max(1, exact - KEYED_SLACK_BYTES); isKeyed && length <= exact + KEYED_SLACK_BYTES; length++)
    if (isEnd(length)) return length;
  return exact <= Math.min(bytes.length, FULL_FRAME_BYTES) && bytes.length - exact < 4 ? exact : undefined;
}

/**
 * Finds the frames by walking their bits. Where the key is missing or wrong, the few lengths that a frame could have
 * are tried instead.
 */
export async function indexFrames(file: ByteSource, header: AhxHeader, key: AdxKey | null): Promise<Frame[]> {
  const source = withReadAhead(file);
  const frames: Frame[] = [];
  for (
    let offset = header.audioOffset;
    frames.length * FRAME_SAMPLES < (header.sampleCount || Infinity) + FRAME_SAMPLES;
  ) {
    const bytes = await source.read(offset, LOOKAHEAD_BYTES);
    if (isFooter(bytes, 0) || isFooter(bytes, 1)) break;
    const shape = hasSignature(bytes, FRAME_HEADER) ? readShape(bytes, offset) : null;
    const length = shape
      ? findLength(bytes, shape, maskOf(shape, key), header.isEncrypted && shape.keyPart > 0)
      : undefined;
    const next =
      length ??
      bytes.findIndex((_byte, at) => at > 0 && (hasSignature(bytes, FRAME_HEADER, at) || isFooter(bytes, at)));
    if (next < 0) break;
    frames.push({ offset, length: next, shape: length === undefined ? null : shape });
    offset += next;
  }
  return frames;
}

export const fitsKey = ({ shape, length }: Frame, key: AdxKey | null): boolean =>
  shape !== null && lengthOf(shape, maskOf(shape, key)) === length;

/** Why a key does not open the frames, if it does not. A wrong one gives most frames that use it the wrong length. */
function keyFault(header: AhxHeader, frames: readonly Frame[], key: AdxKey | null): CrikitError | null {
  if (!header.isEncrypted) return null;
  if (!key) {
    const reason = 'the audio is encrypted with cipher 8, and no key was given';
    return new CrikitError('key', reason, { format: FORMAT, hint: { code: 'give-key' } });
  }
  for (const part of [1, 2, 3]) {
    const keyed = frames.filter(({ shape }) => shape?.keyPart === part);
    const wrong = keyed.filter((frame) => !fitsKey(frame, key));
    if (wrong.length <= keyed.length * DAMAGE_SHARE) continue;
    const reason = `wrong key: ${formatAdxKey(key)} gives the wrong length to ${wrong.length} of ${plural(keyed.length, 'frame')}`;
    return new CrikitError('key', reason, { format: FORMAT, offset: wrong[0].offset, hint: { code: 'check-key' } });
  }
  return null;
}

/** A file's frames, and the reading of the key that opens them or else why none does. */
export interface KeyedFrames {
  frames: Frame[];
  key: AdxKey | null;
  fault: CrikitError | null;
}

/** Finds the frames under each reading of the key in turn. */
export async function indexWithKey(source: ByteSource, header: AhxHeader, options: AhxOptions): Promise<KeyedFrames> {
  const trials: KeyedFrames[] = [];
  for (const key of header.isEncrypted && options.key !== undefined ? adxKeyReadings(options.key, 8) : [null]) {
    const frames = await indexFrames(source, header, key);
    const fault = keyFault(header, frames, key);
    if (!fault) return { frames, key, fault };
    trials.push({ frames, key, fault });
  }
  return trials[0];
}

/** The reading of a key that opens a file. Throws if there is none. Null if the file is not encrypted. */
export async function fittingAhxKey(source: ByteSource, options: AhxOptions): Promise<AdxKey | null> {
  const { key, fault } = await indexWithKey(source, await readHeader(source), options);
  if (fault) throw fault;
  return key;
}
