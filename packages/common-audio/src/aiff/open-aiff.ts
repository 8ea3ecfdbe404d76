import {
  type Audio,
  type ByteInput,
  checkLimit,
  CrikitError,
  LIMITS,
  printable,
  type ReportOptions,
} from '@crikit/core';
import { checkedSource, checkOptions } from '@crikit/core/internal';
import { RiffWave } from '@crikit/parsers/riff_wave';
import {
  type CheckedLoop,
  checkStatedLoop,
  readerFor,
  readStoredSamples,
  type SampleReader,
} from '@crikit/wav/internal';
import { reportCut } from '../damage.js';
import { openedAudio } from '../opened-audio.js';
import { readTaggedLoop } from '../tags/loop-tags.js';
import { type AiffChunks, FORMAT, readChunks } from './aiff-chunks.js';
import { aiffSpeakers } from './aiff-speakers.js';

/** The exponent at which the top 32 bits of an 80-bit float's mantissa are its value. */
const WHOLE_EXPONENT = 16414;
/** AIFF-C's codecs as WAV's, with the bytes of a sample where the codec sets them. */
const CODECS = new Map<string, [codec: number, bytes?: number]>([
  ['none', [RiffWave.Codec.PCM]],
  ['twos', [RiffWave.Codec.PCM]],
  ['sowt', [RiffWave.Codec.PCM]],
  ['raw ', [RiffWave.Codec.PCM, 1]],
  ['in24', [RiffWave.Codec.PCM, 3]],
  ['in32', [RiffWave.Codec.PCM, 4]],
  ['fl32', [RiffWave.Codec.IEEE_FLOAT, 4]],
  ['fl64', [RiffWave.Codec.IEEE_FLOAT, 8]],
  ['ulaw', [RiffWave.Codec.MU_LAW, 1]],
  ['alaw', [RiffWave.Codec.A_LAW, 1]],
]);

function chooseReader({ isAifc, common, commonOffset }: AiffChunks): {
  name?: string;
  bytes: number;
  read: SampleReader;
  isNative: boolean;
} {
  const tag = isAifc && common.codec ? String.fromCharCode(...common.codec) : 'NONE';
  const id = tag.toLowerCase();
  const [codec, bytes = Math.ceil(common.bitsPerSample / 8)] = CODECS.get(id) ?? [];
  const isSignedByte = codec === RiffWave.Codec.PCM && bytes === 1 && id !== 'raw ';
  const read: SampleReader | null = isSignedByte
    ? (view, at) => view.getInt8(at) << 8
    : readerFor(codec ?? 0, bytes, id === 'sowt');
  if (codec === undefined || !read || bytes === 0) {
    const reason = `codec is "${printable(tag)}" with ${common.bitsPerSample} bits a sample, which is not supported`;
    throw new CrikitError('unsupported', reason, { format: FORMAT, offset: commonOffset, hint: { code: 'convert' } });
  }
  return { name: RiffWave.Codec[codec]?.toLowerCase(), bytes, read, isNative: id === 'sowt' && bytes === 2 };
}

/** The sustain loop, or else the release loop. Null if neither is switched on. */
function readMarkedLoop(
  { instrument, markers }: AiffChunks,
  sampleCount: number,
  options: ReportOptions,
): CheckedLoop | null {
  const marked = [instrument?.sustainLoop, instrument?.releaseLoop].find((loop) => loop?.playMode);
  if (!marked) return null;
  const ids = [marked.startMarker, marked.endMarker];
  const [start, end] = ids.map((id) => markers?.markers.find(({ markerId }) => markerId === id)?.position);
  if (start !== undefined && end !== undefined) {
    return checkStatedLoop({ start, end }, sampleCount, { format: FORMAT, holder: "the INST chunk's" }, options);
  }
  const invalidLoop = `markers ${ids.join(' and ')}`;
  const reason = `the INST chunk's loop lies between ${invalidLoop}, which the file does not both have`;
  options.onWarning?.(new CrikitError('malformed', reason, { format: FORMAT }));
  return { loop: null, invalidLoop };
}

function reorder(samples: Int16Array, order: readonly number[]): void {
  const stored = new Int16Array(order.length);
  for (let at = 0; at < samples.length; at += order.length) {
    for (let channel = 0; channel < order.length; channel++) stored[channel] = samples[at + channel];
    for (let channel = 0; channel < order.length; channel++) samples[at + channel] = stored[order[channel]];
  }
}

/** Opens an AIFF or AIFF-C for reading in chunks. Whatever its samples are stored as, they come out with 16 bits. */
export async function openAiff(input: ByteInput, options: ReportOptions = {}): Promise<Audio> {
  checkOptions(options);
  const source = checkedSource(input);
  const chunks = await readChunks(source, options);
  const { common, data, isStreamed } = chunks;
  const { name, ...reader } = chooseReader(chunks);
  const channels = common.numChannels;
  const sampleRate = Math.round(common.rateHigh * 2 ** (common.rateExponent - WHOLE_EXPONENT));
  checkLimit('the sample rate', sampleRate, LIMITS.sampleRate, { format: FORMAT, offset: chunks.commonOffset + 8 });

  const present = Math.floor(data.size / (reader.bytes * channels));
  const stated = isStreamed || common.numSamples === 0 ? present : common.numSamples;
  const sampleCount = Math.min(present, stated);
  const { speakers, order } = aiffSpeakers(chunks.layout, channels);
  const facts = { format: FORMAT, channels, sampleRate, sampleCount, speakers };
  if (present < stated) reportCut(`num_samples is ${stated}`, { ...facts, offset: source.size }, options);

  const looping =
    readMarkedLoop(chunks, sampleCount, options) ??
    readTaggedLoop(chunks.tags ?? new Map<string, string>(), facts, options);
  const isInOrder = order.every((stored, channel) => stored === channel);
  return openedAudio(
    { ...facts, ...looping },
    { codec: name, bitsPerSample: common.bitsPerSample },
    async function* (start, end) {
      for await (const samples of readStoredSamples({ ...reader, data, channels }, start, end)) {
        if (!isInOrder) reorder(samples, order);
        yield samples;
      }
    },
  );
}
