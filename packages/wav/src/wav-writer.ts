import { type AudioInfo, type ByteSink, checkpoint, collectBytes, type PcmInput, type TaskOptions } from '@crikit/core';
import { checkedPcm, checkOptions, writeTo } from '@crikit/core/internal';
import { RiffWave } from '@crikit/parsers/riff_wave';
import { chunk, fields, wavHeader } from './wav-header.js';
import { speakerChunks } from './wav-speakers.js';

/** All of a 16-bit WAV that comes before the samples. */
export function pcmHeader(info: AudioInfo): Uint8Array {
  const { channels, sampleRate, sampleCount } = info;
  const blockBytes = 2 * channels;
  const format = fields(
    [2, RiffWave.Codec.PCM],
    [2, channels],
    [4, sampleRate],
    [4, sampleRate * blockBytes],
    [2, blockBytes],
    [2, 16],
  );
  return wavHeader(info, [chunk('fmt ', format), ...speakerChunks(info.speakers)], blockBytes * sampleCount);
}

/** Writes audio as a 16-bit WAV, with its loop in a `smpl` chunk. */
export async function writeWav(input: PcmInput, sink: ByteSink, options: TaskOptions = {}): Promise<void> {
  checkOptions(options);
  const pcm = checkedPcm(input);
  const [header, dataBytes] = [pcmHeader(pcm), 2 * pcm.channels * pcm.sampleCount];

  // The header waits for the first samples, so that a wrong key leaves nothing in a pipe.
  let written = 0;
  for await (const samples of pcm.chunks({ reuseBuffers: true })) {
    if (written === 0) await writeTo(sink, header);
    await writeTo(sink, new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength));
    written += samples.byteLength;
    await checkpoint(options, written / dataBytes);
  }
  if (written === 0) await writeTo(sink, header);
}

/** The bytes of a 16-bit WAV of some audio. */
export function encodeWav(input: PcmInput): Promise<Uint8Array<ArrayBuffer>> {
  return collectBytes((sink) => writeWav(input, sink));
}
