import type { AdxKey } from '@crikit/adx-crypto';
import {
  type Audio,
  type ByteInput,
  type ByteSource,
  createPcmSource,
  CrikitError,
  hasSignature,
  latin1,
  type Pcm,
  plural,
  readPcm,
} from '@crikit/core';
import { checkedSource, checkOptions } from '@crikit/core/internal';
import { applyMask, maskOf } from './ahx-frame.js';
import { type AhxHeader, type AhxOptions, fitsKey, type Frame, indexWithKey, readHeader } from './ahx-index.js';
import { FORMAT, FRAME_HEADER, FRAME_SAMPLES, FULL_FRAME_BYTES } from './layer-2.js';

/** An opened AHX. */
export interface AhxAudio extends Audio {
  /** The header. */
  readonly header: AhxHeader;
  /** The average kilobits a second. */
  readonly bitRate: number;
}

const WINDOW_FRAMES = 32;
/** How far past the audio another sound is looked for: two sectors. */
const SEARCHED_BYTES = 4096;

/** Standard Layer II frames: decrypted, and filled with zeros to their full size. A damaged one has no bands. */
async function restoreFrames(source: ByteSource, frames: readonly Frame[], key: AdxKey | null): Promise<Uint8Array[]> {
  const [first, last] = [frames[0], frames[frames.length - 1]];
  const bytes = await source.read(first.offset, last.offset + last.length - first.offset);
  return frames.map((frame) => {
    const full = new Uint8Array(FULL_FRAME_BYTES);
    full.set(latin1(FRAME_HEADER));
    if (!frame.shape || !fitsKey(frame, key)) return full;
    full.set(bytes.subarray(frame.offset - first.offset, frame.offset - first.offset + frame.length));
    applyMask(full, frame.shape, maskOf(frame.shape, key));
    return full;
  });
}

async function* decodeFrames(
  source: ByteSource,
  frames: readonly Frame[],
  key: AdxKey | null,
): AsyncGenerator<Int16Array> {
  const { MPEGDecoder } = await import('mpg123-decoder');
  const decoder = new MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  try {
    for (let first = 0; first < frames.length; first += WINDOW_FRAMES) {
      const window = await restoreFrames(source, frames.slice(first, first + WINDOW_FRAMES), key);
      const {
        channelData: [decoded],
        samplesDecoded,
        errors,
      } = decoder.decodeFrames(window);
      if (errors.length > 0 || samplesDecoded !== window.length * FRAME_SAMPLES) {
        const reason = `the MPEG decoder refused a frame: ${errors.at(0)?.message ?? `it gave ${samplesDecoded} samples`}`;
        throw new CrikitError('malformed', reason, { format: FORMAT, offset: frames[first].offset });
      }
      yield new Int16Array(samplesDecoded).map((_zero, at) =>
        Math.max(-32768, Math.min(32767, Math.round(decoded[at] * 32768))),
      );
    }
  } finally {
    decoder.free();
  }
}

function reportDamage({ sampleCount, audioOffset }: AhxHeader, frames: readonly Frame[], options: AhxOptions): void {
  const damaged = frames.filter(({ shape }) => !shape);
  const last = frames.at(-1);
  if (damaged.length === frames.length && sampleCount > 0) {
    throw new CrikitError(last ? 'malformed' : 'truncated', 'there is no whole frame where the audio should start', {
      format: FORMAT,
      offset: audioOffset,
    });
  }
  if (damaged.length > 0) {
    options.onWarning?.(
      new CrikitError('malformed', `silenced ${plural(damaged.length, 'damaged frame')}`, {
        format: FORMAT,
        offset: damaged[0].offset,
      }),
    );
  }
  if (last && frames.length * FRAME_SAMPLES < sampleCount) {
    const reason = `the file is cut short after ${frames.length * FRAME_SAMPLES} of the ${sampleCount} samples in num_samples`;
    options.onWarning?.(new CrikitError('truncated', reason, { format: FORMAT, offset: last.offset + last.length }));
  }
}

async function reportSecondSound(source: ByteSource, frames: readonly Frame[], options: AhxOptions): Promise<void> {
  const last = frames.at(-1);
  const rest =
    last && options.onWarning ? await source.read(last.offset + last.length, SEARCHED_BYTES) : new Uint8Array();
  // The footer ends in the same words as a header, but no frame follows it.
  if (rest.some((_byte, at) => hasSignature(rest, `(c)CRI${FRAME_HEADER}`, at)))
    options.onWarning?.(
      new CrikitError('unsupported', 'another AHX follows the first, and is left as it is', { format: FORMAT }),
    );
}

/** Opens an AHX for decoding in chunks. The facts need no key; a missing or wrong one fails the first read. */
export async function openAhx(input: ByteInput, options: AhxOptions = {}): Promise<AhxAudio> {
  checkOptions(options);
  const source = checkedSource(input);
  const header = await readHeader(source);
  const { frames, key, fault } = await indexWithKey(source, header, options);
  reportDamage(header, frames, options);
  await reportSecondSound(source, frames, options);
  const { sampleRate, type } = header;
  const sampleCount = Math.min(header.sampleCount || Infinity, frames.length * FRAME_SAMPLES);
  const bitRate =
    (frames.reduce((sum, { length }) => sum + length, 0) * 8 * sampleRate) /
    (1000 * FRAME_SAMPLES * frames.length || 1);

  // Voices are short and do not loop, so a seek simply decodes from the start.
  const pcm = createPcmSource({ channels: 1, sampleRate, sampleCount, loop: null }, async function* (start, end) {
    if (fault) throw fault;
    let first = 0;
    for await (const samples of decodeFrames(source, frames.slice(0, Math.ceil(end / FRAME_SAMPLES)), key)) {
      yield samples.subarray(Math.max(0, start - first), end - first);
      first += samples.length;
    }
  });
  return {
    ...pcm,
    kind: 'audio',
    format: FORMAT,
    cipher: header.isEncrypted ? 8 : null,
    details: { type, bitRate: Math.round(bitRate) },
    header,
    bitRate,
  };
}

/** Decodes a whole AHX into memory. */
export async function decodeAhx(input: ByteInput, options: AhxOptions = {}): Promise<Pcm> {
  return readPcm(await openAhx(input, options));
}
