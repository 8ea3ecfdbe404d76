import type { ImaRounding } from '@crikit/adpcm';
import { type Audio, type ByteInput, createPcmSource, type Pcm, readPcm, type ReportOptions } from '@crikit/core';
import { checkedSource, checkOptions, oneOf } from '@crikit/core/internal';
import { RiffWave } from '@crikit/parsers/riff_wave';
import { openImaSamples } from './ima-samples.js';
import { openPcmSamples } from './pcm-samples.js';
import { FORMAT, readChunks } from './wav-chunks.js';
import { readLoop } from './wav-loop.js';
import { readSpeakers } from './wav-speakers.js';

/** The options for reading a WAV. */
export interface WavOptions extends ReportOptions {
  /** How IMA ADPCM rounds its steps. The default is `standard`; files that FFmpeg wrote need `multiply`. */
  imaRounding?: ImaRounding;
}

/** Opens a WAV for reading in chunks. Whatever its samples are stored as, they come out with 16 bits. */
export async function openWav(input: ByteInput, options: WavOptions = {}): Promise<Audio> {
  checkOptions(options, { imaRounding: oneOf('standard', 'multiply') });
  const chunks = await readChunks(checkedSource(input), options);
  const { format } = chunks;
  const codec = (format.subCodec ?? format.codec) & 0xffff;
  const { sampleCount, details, decode } =
    codec === RiffWave.Codec.IMA_ADPCM ? openImaSamples(chunks, options) : openPcmSamples(chunks, codec);

  const { loop, invalidLoop } = readLoop(chunks, sampleCount, options);
  const info = { channels: format.numChannels, sampleRate: format.sampleRate, sampleCount, loop };
  return {
    ...createPcmSource({ ...info, speakers: readSpeakers(chunks) }, decode),
    kind: 'audio',
    format: FORMAT,
    cipher: null,
    invalidLoop,
    details: { ...details, invalidLoop },
  };
}

/** Reads a whole WAV into memory, as 16-bit samples. */
export async function decodeWav(input: ByteInput, options: WavOptions = {}): Promise<Pcm> {
  return readPcm(await openWav(input, options));
}
