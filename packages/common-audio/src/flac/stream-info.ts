import { checkLimit, CrikitError, LIMITS, type Speaker, viewOf } from '@crikit/core';
import { speakersOfMask, usualSpeakers } from '@crikit/core/internal';
import type { Tags } from '../tags/loop-tags.js';

export const STREAM_INFO_BYTES = 34;
export const BLOCK_HEADER_BYTES = 4;

/** FLAC's STREAMINFO block. */
export interface StreamInfo {
  channels: number;
  sampleRate: number;
  bitsPerSample: number;
  /** 0 if the writer could not seek back to fill it in. */
  statedSamples: number;
}

/** Reads the body of STREAMINFO, and refuses what the decoder cannot do. */
export function readStreamInfo(bytes: Uint8Array, context: { format: string; offset: number }): StreamInfo {
  if (bytes.length < STREAM_INFO_BYTES) throw new CrikitError('truncated', 'STREAMINFO is cut short', context);
  const view = viewOf(bytes);
  const packed = view.getUint32(10);
  const sampleRate = packed >>> 12;
  const bitsPerSample = ((packed >> 4) & 31) + 1;
  if (sampleRate === 0) throw new CrikitError('malformed', 'the sample rate is 0', context);
  checkLimit('the sample rate', sampleRate, LIMITS.sampleRate, context);
  if (bitsPerSample % 8 !== 0) {
    const reason = `FLAC with ${bitsPerSample} bits a sample is not supported, only with 8, 16, 24 or 32`;
    throw new CrikitError('unsupported', reason, { ...context, hint: 'Convert it to WAV first.' });
  }
  return {
    channels: ((packed >> 9) & 7) + 1,
    sampleRate,
    bitsPerSample,
    statedSamples: (packed & 15) * 2 ** 32 + view.getUint32(14),
  };
}

/** FLAC has WAV's usual speakers, unless a comment gives another mask. */
export function flacSpeakers({ channels }: StreamInfo, tags: Tags): Speaker[] | undefined {
  const mask = tags.get('WAVEFORMATEXTENSIBLE_CHANNEL_MASK');
  return mask === undefined ? usualSpeakers(channels) : speakersOfMask(Number(mask), channels);
}
