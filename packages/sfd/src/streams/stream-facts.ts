import { readAdxHeader } from '@crikit/adx';
import { readAixHeader } from '@crikit/aix';
import { type ByteSource, CrikitError, hasSignature, readWithSchema } from '@crikit/core';
import { Ac3FrameHeader } from '@crikit/parsers/ac3_frame_header';
import type { Frame, VideoScanner } from '@crikit/video/internal';

export const CODECS = ['mpeg1', 'mpeg2', 'adx', 'aix', 'ac3', 'unknown'] as const;

/** What a stream holds, going by its content. */
// A type alias, unlike an interface, counts as JSON.
export type StreamFacts = {
  codec: (typeof CODECS)[number];
  /** In seconds. */
  duration?: number;
  width?: number;
  height?: number;
  frameRate?: number;
  frameCount?: number;
  channels?: number;
  sampleRate?: number;
  /** The rate at which audio is played, which gives its time stamps. */
  bytesPerSecond?: number;
  /** Where an ADX's header ends. */
  audioOffset?: number;
  largestPicture?: number;
  /** A picture size that the video changes to. */
  laterSize?: string;
};

/** A stream whose bytes are not at hand. */
export interface KnownStream {
  id: number;
  facts: StreamFacts;
}

/** A stream with all that a muxer needs to know of it. */
export interface Stream extends KnownStream {
  source: ByteSource;
  /** Empty for audio. */
  frames: readonly Frame[];
  frameRateCode?: number;
  /** For each frame in display order and for the end, how many fields are shown before it. */
  fieldsBefore?: readonly number[];
}

const AC3_SAMPLE_RATES = [48000, 44100, 32000];
const AC3_KILOBITS = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640];
const AC3_CHANNELS = [2, 1, 2, 3, 3, 4, 4, 5];

function countFields(frames: readonly Frame[]): number[] {
  const counts = Array<number>(frames.length + 1).fill(2);
  for (const { displayIndex, fields } of frames) if (displayIndex < frames.length) counts[displayIndex + 1] = fields;
  let total = 0;
  return counts.map((fields, at) => (total += at > 0 ? fields : 0));
}

export function videoStream(id: number, source: ByteSource, { sequence, frames }: VideoScanner): Stream {
  if (!sequence) return { id, source, facts: { codec: 'unknown' }, frames };
  const { isMpeg2, width, height, frameRate, frameRateCode, laterSize } = sequence;
  const fieldsBefore = countFields(frames);
  const duration = frameRate && fieldsBefore[frames.length] / 2 / frameRate;
  const facts: StreamFacts = {
    codec: isMpeg2 ? 'mpeg2' : 'mpeg1',
    width,
    height,
    frameRate,
    frameCount: frames.length,
    duration,
    largestPicture: frames.reduce((most, { bytes }) => Math.max(most, bytes), 0),
    laterSize,
  };
  return { id, source, facts, frames, frameRateCode, fieldsBefore };
}

/** The facts of an audio stream. One with a known signature and a bad header is an error. */
export async function audioFacts(source: ByteSource): Promise<StreamFacts> {
  const head = await source.read(0, 16);
  if (hasSignature(head, '\x80\0') && head[4] < 0x10) {
    const { channels, sampleRate, sampleCount, blockBytes, bitsPerSample, audioOffset } = await readAdxHeader(source);
    const bytesPerSecond = (sampleRate * channels * blockBytes) / Math.floor(((blockBytes - 2) * 8) / bitsPerSample);
    return { codec: 'adx', channels, sampleRate, duration: sampleCount / sampleRate, bytesPerSecond, audioOffset };
  }
  if (hasSignature(head, 'AIXF')) {
    const { sampleRate, layerChannels, segments } = await readAixHeader(source);
    const channels = Math.max(
      1,
      layerChannels.reduce((sum, count) => sum + count),
    );
    const duration = segments.reduce((sum, { sampleCount }) => sum + sampleCount, 0) / sampleRate;
    return { codec: 'aix', channels, sampleRate, duration, bytesPerSecond: (sampleRate * channels * 18) / 32 };
  }
  if (!hasSignature(head, '\x0b\x77')) return { codec: 'unknown' };
  const facts = ac3Facts(readWithSchema(head, { format: 'ac3' }, (stream) => new Ac3FrameHeader(stream)));
  const { channels, sampleRate, bytesPerSecond } = facts;
  return { codec: 'ac3', channels, sampleRate, duration: source.size / bytesPerSecond, bytesPerSecond };
}

export function ac3Facts(frame: Ac3FrameHeader): { channels: number; sampleRate: number; bytesPerSecond: number } {
  return {
    channels: AC3_CHANNELS[frame.channelMode] + Number(frame.hasLfe),
    sampleRate: AC3_SAMPLE_RATES[frame.sampleRateCode],
    bytesPerSecond: AC3_KILOBITS[frame.frameSizeCode >> 1] * 125,
  };
}

/** Like {@link audioFacts}, for a stream that has to be carried along whatever state it is in. */
export function audioFactsOrUnknown(source: ByteSource): Promise<StreamFacts> {
  return audioFacts(source).catch((error: unknown): StreamFacts => {
    if (!(error instanceof CrikitError) || error.code === 'io') throw error;
    return { codec: 'unknown' };
  });
}
