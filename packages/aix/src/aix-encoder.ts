import type { AdxHeader } from '@crikit/adx';
import { type AdxEncodeOptions, writeAdx } from '@crikit/adx-encoder';
import {
  type ByteSink,
  checkEncodable,
  collectBytes,
  createPcmSource,
  CrikitError,
  type PcmInput,
  type PcmSource,
  type Spool,
  spoolInMemory,
  toPcmSource,
} from '@crikit/core';
import { FORMAT } from './aix-reader.js';
import { type EncodedLayer, writeLayers } from './aix-writer.js';

/** The options of the AIX encoder. Those that it shares with the ADX encoder apply to every layer. */
export interface AixEncodeOptions extends Omit<AdxEncodeOptions, 'sfa'> {
  /** The number of channels of each layer. By default they go in pairs. */
  layerChannels?: readonly number[];
  /** Takes six channels to be in layer order already, as decoding gives them, and not in WAV's order for 5.1. */
  keepChannelOrder?: boolean;
  /** Where to keep the layers until they are interleaved. The default is memory. */
  spool?: Spool;
}

/** WAV has front, centre, LFE and rear. Sofdec's layers are front, rear, and centre with LFE. */
const SURROUND_ORDER = [0, 1, 4, 5, 2, 3];
const MAX_CHANNELS = 32;
/** A loop is the second segment, so one that starts at once needs this much silence as the first. */
const LEAD_IN_SAMPLES = 32;

/** Some channels of a stretch of a sound. What lies before its start is silence. */
function excerpt(pcm: PcmSource, picked: readonly number[], from: number, to: number): PcmSource {
  const info = { channels: picked.length, sampleRate: pcm.sampleRate, sampleCount: to - from, loop: null };
  return createPcmSource(info, async function* (start, end): AsyncGenerator<Int16Array, void, void> {
    if (from < 0) return yield new Int16Array((end - start) * picked.length);
    for await (const chunk of pcm.chunks({ start: from + start, end: from + end, reuseBuffers: true })) {
      const samples = new Int16Array((chunk.length / pcm.channels) * picked.length);
      for (let read = 0, written = 0; read < chunk.length; read += pcm.channels) {
        for (const channel of picked) samples[written++] = chunk[read + channel];
      }
      yield samples;
    }
  });
}

/** For each layer, the input's channels that go into it. */
function assignChannels(channels: number, options: AixEncodeOptions): number[][] {
  if (channels > MAX_CHANNELS)
    throw new CrikitError('argument', `the channel count is ${channels}, and must be at most ${MAX_CHANNELS}`, {
      format: FORMAT,
    });
  const pairs = Array.from({ length: Math.ceil(channels / 2) }, (_unused, layer) => Math.min(2, channels - 2 * layer));
  const sizes =
    options.layerChannels?.reduce((sum, size) => sum + size, 0) === channels ? options.layerChannels : pairs;
  const isSurround = sizes.join() === '2,2,2' && !options.keepChannelOrder;
  if (isSurround) options.onNote?.('took the 6 channels as 5.1, and made layers of front, rear, and centre with LFE');
  const order = isSurround ? [...SURROUND_ORDER] : [...Array(channels).keys()];
  return sizes.map((size) => order.splice(0, size));
}

/** Where the segments start, and where the last one ends. */
function boundariesOf({ loop, sampleCount }: PcmSource, options: AixEncodeOptions): number[] {
  if (!loop) return [0, sampleCount];
  if (loop.start === 0)
    options.onNote?.(
      `the loop is shifted by ${LEAD_IN_SAMPLES} samples of silence in front, since a first segment cannot loop`,
    );
  return [...new Set([loop.start === 0 ? -LEAD_IN_SAMPLES : 0, loop.start, loop.end, sampleCount])];
}

/** Encodes audio as AIX. A loop becomes a segment of its own. */
export async function writeAix(input: PcmInput, sink: ByteSink, options: AixEncodeOptions = {}): Promise<void> {
  const pcm = toPcmSource(input);
  checkEncodable(pcm, FORMAT);
  const { spool = spoolInMemory } = options;
  const layers = assignChannels(pcm.channels, options);
  const boundaries = boundariesOf(pcm, options);
  const work = (pcm.sampleCount - boundaries[0]) * layers.length;

  const segments: EncodedLayer[][] = [];
  let done = 0;
  for (const [index, end] of boundaries.slice(1).entries()) {
    segments.push([]);
    for (const channels of layers) {
      const part = excerpt(pcm, channels, boundaries[index], end);
      const onProgress = (fraction: number): void => options.onProgress?.((done + fraction * part.sampleCount) / work);
      let header!: AdxHeader;
      const source = await spool(
        async (layerSink) => (header = await writeAdx(part, layerSink, { ...options, onProgress })),
      );
      segments[index].push({ header, source });
      done += part.sampleCount;
    }
  }
  await writeLayers(segments, sink);
}

/** The bytes of an AIX of some audio. */
export function encodeAix(input: PcmInput, options: AixEncodeOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  return collectBytes((sink) => writeAix(input, sink, options));
}
