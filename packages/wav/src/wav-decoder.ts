import type { ImaRounding } from '@crikit/adpcm';
import {
  type Audio,
  type ByteInput,
  createPcmSource,
  CrikitError,
  type Loop,
  type Pcm,
  readPcm,
  type ReportOptions,
  toSource,
} from '@crikit/core';
import { RiffWave } from '@crikit/parsers/riff_wave';
import { openImaSamples } from './ima-samples.js';
import { openPcmSamples } from './pcm-samples.js';
import { FORMAT, readChunks } from './wav-chunks.js';
import { readSpeakers } from './wav-speakers.js';

/** The options for reading a WAV. */
export interface WavOptions extends ReportOptions {
  /** How IMA ADPCM rounds its steps. The default is `standard`; files that FFmpeg wrote need `multiply`. */
  imaRounding?: ImaRounding;
}

/** The first loop of `smpl`, with its end made exclusive. It may lie outside the audio. */
function statedLoop(sampler: RiffWave.Sampler | undefined, sampleCount: number): Loop | null {
  const first = sampler?.loops.at(0);
  // Samplers fill an unused loop with zeros.
  if (!first || (first.firstSample === 0 && first.lastSample === 0)) return null;
  // A last sample just past the audio comes from a writer that took the end to be exclusive.
  return { start: first.firstSample, end: first.lastSample === sampleCount ? sampleCount : first.lastSample + 1 };
}

/** Opens a WAV for reading in chunks. Whatever its samples are stored as, they come out with 16 bits. */
export async function openWav(input: ByteInput, options: WavOptions = {}): Promise<Audio> {
  const chunks = await readChunks(toSource(input), options);
  const { format } = chunks;
  const codec = (format.subCodec ?? format.codec) & 0xffff;
  const { sampleCount, details, decode } =
    codec === RiffWave.Codec.IMA_ADPCM ? openImaSamples(chunks, options) : openPcmSamples(chunks, codec);

  const stated = statedLoop(chunks.sampler, sampleCount);
  const loop = stated && stated.start < stated.end && stated.end <= sampleCount ? stated : null;
  const invalidLoop = stated && !loop ? `${stated.start}:${stated.end}` : undefined;
  if (invalidLoop) {
    const reason = `the smpl chunk's loop ${invalidLoop} does not lie inside the ${sampleCount} samples`;
    options.onWarning?.(new CrikitError('malformed', reason, { format: FORMAT }));
  }
  const info = { channels: format.numChannels, sampleRate: format.sampleRate, sampleCount, loop };
  return {
    ...createPcmSource({ ...info, speakers: readSpeakers(chunks) }, decode),
    kind: 'audio',
    format: FORMAT,
    cipher: null,
    ...(stated && !loop && { invalidLoop: stated }),
    details: { ...details, invalidLoop },
  };
}

/** Reads a whole WAV into memory, as 16-bit samples. */
export async function decodeWav(input: ByteInput, options: WavOptions = {}): Promise<Pcm> {
  return readPcm(await openWav(input, options));
}
