import { badArgument, checkArgument, isObject, wholeNumber } from './arguments.js';
import { type ChunkOptions, createPcmSource, type Loop, type PcmSource } from './audio.js';
import { CrikitError } from './errors.js';
import { type AudioBufferLike, interleave, isInt16, type Samples, toArrays } from './samples.js';
import type { Speaker } from './speakers.js';

/** What an encoder takes: a source, samples in memory, or an `AudioBuffer`. */
export type PcmInput =
  | PcmSource
  | AudioBufferLike
  | {
      readonly channels: number;
      readonly sampleRate: number;
      readonly samples: Samples;
      readonly loop?: Loop | null;
      readonly speakers?: readonly Speaker[];
    };

const CHUNK_SAMPLES = 1 << 15;

/** Whether a value is meant as audio, and not as a file. */
export const isPcmInput = (input: unknown): input is PcmInput =>
  isObject(input) && ('sampleRate' in input || 'samples' in input);

function checkFacts({ channels, sampleRate, loop }: { channels: unknown; sampleRate: unknown; loop?: unknown }): void {
  checkArgument('channels', channels, wholeNumber(1));
  checkArgument('sampleRate', sampleRate, wholeNumber(1));
  if (loop && !(isObject(loop) && typeof loop.start === 'number' && typeof loop.end === 'number'))
    throw badArgument('loop', loop, '{ start, end } in samples, or null');
}

/** Wraps samples in memory as a source. A source is returned as it is. */
export function toPcmSource(input: PcmInput): PcmSource {
  if (!isPcmInput(input)) {
    const wanted = '{ channels, sampleRate, samples }, an AudioBuffer or an opened sound';
    throw badArgument('the audio', input, wanted, 'A file has to be decoded or opened first.');
  }
  if ('getChannelData' in input) {
    const samples = Array.from({ length: input.numberOfChannels }, (_unused, channel) => input.getChannelData(channel));
    return toPcmSource({ channels: samples.length, sampleRate: input.sampleRate, samples });
  }
  checkFacts(input);
  if ('chunks' in input) return input;
  const { channels, sampleRate, samples, loop = null, speakers } = input;
  const arrays = toArrays(samples);
  if (Array.isArray(samples) && arrays.length !== channels)
    throw new CrikitError('argument', `channels is ${channels}, and samples has ${arrays.length} arrays`);
  const step = channels / arrays.length;
  const sampleCount = arrays[0].length / step;
  if (!Number.isInteger(sampleCount))
    throw new CrikitError('argument', `${arrays[0].length} samples do not divide among ${channels} channels`);
  return createPcmSource({ channels, sampleRate, sampleCount, loop, speakers }, function* (start, end) {
    for (let at = start; at < end; at += CHUNK_SAMPLES)
      yield interleave(arrays, at * step, Math.min(at + CHUNK_SAMPLES, end) * step);
  });
}

/** {@link toPcmSource} for a writer, whose header is wrong unless the source gives what it has promised. */
export function checkedPcm(input: PcmInput): PcmSource {
  const source = toPcmSource(input);
  const { channels, sampleRate, sampleCount, speakers } = source;
  // A source from JavaScript may leave it out.
  const loop = source.loop ?? null;
  checkArgument('sampleCount', sampleCount, wholeNumber());
  async function* chunks(options: ChunkOptions = {}): AsyncGenerator<Int16Array> {
    const wanted = Math.max(0, Math.min(options.end ?? sampleCount, sampleCount) - (options.start ?? 0)) * channels;
    let count = 0;
    for await (const chunk of source.chunks(options)) {
      if (!isInt16(chunk)) throw badArgument('a chunk', chunk, 'an Int16Array');
      if ((count += chunk.length) > wanted) break;
      yield chunk;
    }
    if (count !== wanted)
      throw new CrikitError('argument', `chunks gave ${count / channels} samples, and must give ${wanted / channels}`);
  }
  return { channels, sampleRate, sampleCount, loop, ...(speakers && { speakers }), chunks };
}
