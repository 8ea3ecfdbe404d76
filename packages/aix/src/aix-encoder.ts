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
  type ReportOptions,
  type Spool,
  spoolInMemory,
} from '@crikit/core';
import { A_BOOLEAN, checkedPcm, checkOptions, listOf, usualSpeakers, wholeNumber } from '@crikit/core/internal';
import { FORMAT } from './aix-reader.js';
import { type EncodedLayer, writeLayers } from './aix-writer.js';
import { planSegments } from './segment-plan.js';
import { isSurround, surroundOrder } from './surround.js';

/** The options of the AIX encoder. Those that it shares with the ADX encoder apply to every layer. */
export interface AixEncodeOptions extends Omit<AdxEncodeOptions, 'sfa'> {
  /** The number of channels of each layer. By default they go in pairs. */
  layerChannels?: readonly number[];
  /** The lengths of the segments of the file being replaced. The game chooses what loops, so their number and roles are kept. */
  segments?: readonly number[];
  /** Takes six channels to be in layer order, whatever speakers they are said to be for. */
  keepChannelOrder?: boolean;
  /** Where to keep the layers until they are interleaved. The default is memory. */
  spool?: Spool;
}

const MAX_CHANNELS = 32;

/** Some channels of a stretch of a sound. What lies past its end is silence. */
function excerpt(pcm: PcmSource, picked: readonly number[], from: number, to: number): PcmSource {
  const info = { channels: picked.length, sampleRate: pcm.sampleRate, sampleCount: to - from, loop: null };
  return createPcmSource(info, async function* (start, end): AsyncGenerator<Int16Array, void, void> {
    for await (const chunk of pcm.chunks({ start: from + start, end: from + end, reuseBuffers: true })) {
      const samples = new Int16Array((chunk.length / pcm.channels) * picked.length);
      for (let read = 0, written = 0; read < chunk.length; read += pcm.channels) {
        for (const channel of picked) samples[written++] = chunk[read + channel];
      }
      yield samples;
    }
    yield new Int16Array(Math.max(0, from + end - Math.max(from + start, pcm.sampleCount)) * picked.length);
  });
}

/** For each layer, the input's channels that go into it. */
function assignChannels({ channels, speakers }: PcmSource, options: AixEncodeOptions): number[][] {
  if (channels > MAX_CHANNELS)
    throw new CrikitError('argument', `the channel count is ${channels}, and must be at most ${MAX_CHANNELS}`, {
      format: FORMAT,
    });
  const pairs = Array.from({ length: Math.ceil(channels / 2) }, (_unused, layer) => Math.min(2, channels - 2 * layer));
  const sizes =
    options.layerChannels?.reduce((sum, size) => sum + size, 0) === channels ? options.layerChannels : pairs;
  const given = [...Array(channels).keys()];
  const order =
    (isSurround(sizes) && !options.keepChannelOrder && surroundOrder(speakers ?? usualSpeakers(6) ?? [])) || given;
  if (order.join() !== given.join())
    options.onNote?.('took the 6 channels as 5.1, and made layers of front, rear, and centre with LFE', {
      code: 'keep-channel-order',
    });
  return sizes.map((size) => order.splice(0, size));
}

/** Encodes audio as AIX. A loop becomes a segment of its own. */
export async function writeAix(input: PcmInput, sink: ByteSink, options: AixEncodeOptions = {}): Promise<void> {
  checkOptions(options, {
    layerChannels: listOf(wholeNumber()),
    segments: listOf(wholeNumber()),
    keepChannelOrder: A_BOOLEAN,
  });
  const pcm = checkedPcm(input);
  checkEncodable(pcm, FORMAT);
  const { spool = spoolInMemory } = options;
  const layers = assignChannels(pcm, options);
  const { audio, boundaries } = planSegments(pcm, options.segments, options);
  const work = boundaries[boundaries.length - 1] * layers.length;
  // Every layer would say the same.
  const said = new Set<string>();
  const once = (text: string): boolean => !said.has(text) && Boolean(said.add(text));
  const report: ReportOptions = {
    onNote: (note, hint) => once(note) && options.onNote?.(note, hint),
    onWarning: (warning) => once(warning.message) && options.onWarning?.(warning),
  };

  const segments: EncodedLayer[][] = [];
  let done = 0;
  for (const [index, end] of boundaries.slice(1).entries()) {
    segments.push([]);
    for (const channels of layers) {
      const part = excerpt(audio, channels, boundaries[index], end);
      const onProgress = (fraction: number): void => options.onProgress?.((done + fraction * part.sampleCount) / work);
      let header!: AdxHeader;
      const source = await spool(
        async (layerSink) => (header = await writeAdx(part, layerSink, { ...options, ...report, onProgress })),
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
