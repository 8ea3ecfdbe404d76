// A sound in the shapes that players and other libraries take.
import { A_BOOLEAN, A_FUNCTION, checkArgument, checkOptions, oneOf, wholeNumber } from './arguments.js';
import { type PcmSource, regroup } from './audio.js';
import { LIMITS } from './limits.js';
import { checkEncodable, playLoop } from './loops.js';
import { checkedPcm, type PcmInput } from './pcm-input.js';
import { type AudioBufferLike, FULL_SCALE } from './samples.js';

/** Each form of samples, under the name that WebCodecs has for it. Floats run from -1 to 1. */
export interface SampleFormats {
  /** 16 bits, channels interleaved. */
  s16: Int16Array<ArrayBuffer>;
  /** Floats, channels interleaved. */
  f32: Float32Array<ArrayBuffer>;
  /** 16 bits, an array for each channel. */
  's16-planar': Int16Array<ArrayBuffer>[];
  /** Floats, an array for each channel. */
  'f32-planar': Float32Array<ArrayBuffer>[];
}

/** The options of {@link readChunks}. */
export interface PlayOptions<Format extends keyof SampleFormats = keyof SampleFormats> {
  /** The form of the samples. The default is `s16`. */
  format?: Format;
  /** The samples a channel in each chunk but the last. The default is 16,384. */
  chunkSamples?: number;
  /** The sample to start at. */
  start?: number;
  /** Repeats the loop for ever. A sound without one plays once. */
  endless?: boolean;
}

const A_FORMAT = /* @__PURE__ */ oneOf('s16', 'f32', 's16-planar', 'f32-planar');
const MAX_CHUNK_SAMPLES = 60 * LIMITS.sampleRate;

type Plane = Int16Array | Float32Array;

function makePlanes(format: keyof SampleFormats, channels: number, samples: number): Plane[] {
  const count = format.endsWith('planar') ? channels : 1;
  const Type = format.startsWith('f') ? Float32Array : Int16Array;
  return Array.from({ length: count }, () => new Type((samples * channels) / count));
}

/** Deals interleaved samples out among some planes, of which `filled` values in all are taken. */
function deal(samples: Int16Array, planes: readonly Plane[], filled: number): void {
  planes.forEach((plane, first) => {
    const scale = plane.BYTES_PER_ELEMENT === 2 ? 1 : 1 / FULL_SCALE;
    for (let from = first, to = filled / planes.length; from < samples.length; from += planes.length)
      plane[to++] = samples[from] * scale;
  });
}

async function fill(pcm: PcmSource, planes: readonly Plane[]): Promise<void> {
  let filled = 0;
  for await (const chunk of pcm.chunks({ reuseBuffers: true })) {
    deal(chunk, planes, filled);
    filled += chunk.length;
  }
}

const shaped = <Format extends keyof SampleFormats>(planes: Plane[], format: Format): SampleFormats[Format] =>
  (format.endsWith('planar') ? planes : planes[0]) as SampleFormats[Format];

/** Decodes a sound on demand, in chunks of one size that are the caller's to keep. */
export async function* readChunks<Format extends keyof SampleFormats = 's16'>(
  input: PcmInput,
  options: PlayOptions<Format> = {},
): AsyncGenerator<SampleFormats[Format], void, void> {
  checkOptions(options, {
    format: A_FORMAT,
    chunkSamples: wholeNumber(1, MAX_CHUNK_SAMPLES),
    start: wholeNumber(),
    endless: A_BOOLEAN,
  });
  const pcm = checkedPcm(input);
  const { format = 's16' as Format, chunkSamples = 1 << 14, start = 0 } = options;
  const loop = options.endless ? pcm.loop : null;
  if (loop) checkEncodable(pcm);
  const chunks = loop ? playLoop(pcm, loop, start, Infinity) : pcm.chunks({ start, end: Infinity, reuseBuffers: true });
  for await (const samples of regroup(chunks, chunkSamples * pcm.channels)) {
    const planes = makePlanes(format, pcm.channels, samples.length / pcm.channels);
    deal(samples, planes, 0);
    yield shaped(planes, format);
  }
}

/** Decodes a whole sound into memory, in some form. */
export async function readSamplesAs<Format extends keyof SampleFormats>(
  input: PcmInput,
  format: Format,
): Promise<SampleFormats[Format]> {
  checkArgument('format', format, A_FORMAT);
  const pcm = checkedPcm(input);
  const planes = makePlanes(format, pcm.channels, pcm.sampleCount);
  await fill(pcm, planes);
  return shaped(planes, format);
}

/** Decodes a whole sound into an `AudioBuffer` of its own sample rate, which `context`, an `AudioContext`, makes. */
export async function toAudioBuffer<Buffer extends AudioBufferLike>(
  input: PcmInput,
  context: { createBuffer(channels: number, length: number, sampleRate: number): Buffer },
): Promise<Buffer> {
  checkArgument('context.createBuffer', (context as { createBuffer?: unknown } | undefined)?.createBuffer, A_FUNCTION);
  const pcm = checkedPcm(input);
  checkEncodable({ ...pcm, loop: null });
  const buffer = context.createBuffer(pcm.channels, pcm.sampleCount, pcm.sampleRate);
  await fill(
    pcm,
    Array.from({ length: pcm.channels }, (_unused, channel) => buffer.getChannelData(channel)),
  );
  return buffer;
}
