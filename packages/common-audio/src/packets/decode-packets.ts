import { CrikitError, type RangeDecoder } from '@crikit/core';
import type { Codec, Decoded, Decoder, Packet } from './packet-stream.js';
import type { SeekTable } from './seek-table.js';

/** A stream that has been walked once. */
export interface IndexedStream {
  format: string;
  codec: Codec;
  seeks: SeekTable;
  /** The samples that the decoder gives before the sound starts. */
  delay: number;
  packetsFrom(offset: number): AsyncIterable<Packet>;
}

const BATCH_SAMPLES = 1 << 15;
const BATCH_PACKETS = 512;

/** Groups packets until they hold `wanted` samples. */
async function* inBatches(packets: AsyncIterable<Packet>, wanted: number): AsyncGenerator<Packet[]> {
  let batch: Packet[] = [];
  let samples = 0;
  for await (const packet of packets) {
    batch.push(packet);
    samples += packet.samples;
    if (samples < Math.min(wanted, BATCH_SAMPLES) && batch.length < BATCH_PACKETS) continue;
    yield batch;
    if ((wanted -= samples) <= 0) return;
    [batch, samples] = [[], 0];
  }
}

/** Decodes a batch, and throws unless it gives just the samples that its packets stand for. */
async function decodeBatch(decoder: Decoder, batch: Packet[], format: string): Promise<Decoded> {
  const refusal = (reason: string, cause?: unknown): CrikitError =>
    new CrikitError('malformed', `the audio is damaged: ${reason}`, { format, offset: batch[0].offset, cause });
  let decoded: Decoded;
  try {
    decoded = await decoder.decode(batch.map(({ bytes }) => bytes));
  } catch (cause) {
    throw cause instanceof CrikitError ? cause : refusal('the decoder failed on it', cause);
  }
  if (decoded.errors.length > 0) throw refusal(`the decoder reports ${decoded.errors[0].message}`);
  const expected = batch.reduce((sum, { samples }) => sum + samples, 0);
  if (decoded.samplesDecoded !== expected) throw refusal(`${expected} samples decode to ${decoded.samplesDecoded}`);
  return decoded;
}

function interleave(
  planes: Float32Array[],
  from: number,
  to: number,
  { order, scale, bias }: Codec,
  samples: Int16Array,
): void {
  const channels = order.length;
  for (let channel = 0; channel < channels; channel++) {
    const plane = planes[order[channel]];
    for (let at = from, place = channel; at < to; at++, place += channels) {
      const sample = Math.floor(plane[at] * scale + bias);
      samples[place] = sample > 32767 ? 32767 : sample < -32768 ? -32768 : sample;
    }
  }
}

function release(decoder: Decoder): void {
  try {
    decoder.free();
  } catch {
    // A decoder that failed may fail here too. Its memory is its own, and goes with it.
  }
}

/** Reads ranges of a stream, each with a decoder of its own. */
export function rangeDecoderOf(stream: IndexedStream): RangeDecoder {
  const { format, codec, seeks, delay } = stream;
  return async function* (start, end) {
    const [first, last] = [start + delay, end + delay];
    const point = seeks.before(first - codec.warmUp);
    let { position } = point;
    let samples = new Int16Array();
    const decoder = await codec.openDecoder();
    try {
      for await (const batch of inBatches(stream.packetsFrom(point.offset), last - position)) {
        const { channelData, samplesDecoded } = await decodeBatch(decoder, batch, format);
        const [from, to] = [Math.max(0, first - position), Math.min(samplesDecoded, last - position)];
        position += samplesDecoded;
        if (from >= to) continue;
        const length = (to - from) * codec.order.length;
        if (samples.length < length) samples = new Int16Array(length);
        interleave(channelData, from, to, codec, samples);
        yield samples.subarray(0, length);
      }
    } finally {
      release(decoder);
    }
    if (position < last)
      throw new CrikitError('truncated', 'the file has become shorter since it was opened', { format });
  };
}
