import { readAdxHeader } from '@crikit/adx';
import { type AudioInfo, type ByteSource, CrikitError, hasSignature, sliceSource } from '@crikit/core';
import { FRAME_SAMPLES, readHeader } from '@crikit/hca/internal';

/** What a bank's tables say of a wave, as the wave's own header has it. Counts leave out the encoder's delay. */
export interface WaveFacts extends AudioInfo {
  codec: 'adx' | 'hca';
  headerBytes: number;
  frameBytes: number;
}

/** Every known bank keeps so many frames of a prefetched HCA. Its author can ask for more. */
const PREFETCHED_FRAMES = 5;

async function readFacts(source: ByteSource): Promise<WaveFacts> {
  if (hasSignature(await source.read(0, 2), '\x80\0')) {
    const { channels, sampleRate, sampleCount, loop, audioOffset, blockBytes } = await readAdxHeader(source);
    const delay = Math.min(loop?.paddingSamples ?? 0, loop?.start ?? 0);
    return {
      ...{ codec: 'adx', channels, sampleRate, sampleCount: sampleCount - delay },
      loop: loop && { start: loop.start - delay, end: loop.end - delay },
      ...{ headerBytes: audioOffset, frameBytes: blockBytes * channels },
    };
  }
  const { bytes, format, coding, loop } = await readHeader(source);
  return {
    ...{ codec: 'hca', channels: format.numChannels, sampleRate: format.sampleRate, loop },
    sampleCount: format.numFrames * FRAME_SAMPLES - format.numDelaySamples - format.numPaddingSamples,
    ...{ headerBytes: bytes.length, frameBytes: coding.lenFrame },
  };
}

/** Null for a wave that is neither ADX nor HCA, or whose header is damaged. */
export async function factsOf(source: ByteSource): Promise<WaveFacts | null> {
  try {
    return await readFacts(source);
  } catch (error) {
    if (error instanceof CrikitError && error.code !== 'io') return null;
    throw error;
  }
}

/** The start of a new wave that is to be kept in memory: its header, and as many frames as the old head had. */
export async function headOf(wave: ByteSource, facts: WaveFacts | null, oldHead: ByteSource): Promise<ByteSource> {
  const old = await factsOf(oldHead);
  if (!facts) return sliceSource(wave, 0, oldHead.size);
  const oldBytes = oldHead.size - (old?.headerBytes ?? 0);
  const frames =
    old?.codec === facts.codec ? oldBytes / old.frameBytes : facts.codec === 'hca' ? 0 : oldBytes / facts.frameBytes;
  return sliceSource(wave, 0, facts.headerBytes + Math.max(Math.ceil(frames), PREFETCHED_FRAMES) * facts.frameBytes);
}
