import { type ByteSource, checkpoint, type TaskOptions } from '@crikit/core';
import type { PackStyle } from '../demux/movie.js';
import type { Stream } from '../streams/stream-facts.js';
import { stampsOf } from '../streams/time-stamps.js';
import { PackWriter } from './packs.js';

const PACKS_PER_CHECKPOINT = 1 << 14;

/** For each pack, its stream by place in the list, and which of that stream's packets it holds. */
interface PackOrder {
  streams: Uint8Array;
  packets: Uint32Array;
}

/** Puts packets in order of decoding time. One without a stamp goes with the one before it, and ties go by the list. */
async function orderPackets(
  streams: readonly Stream[],
  sizes: readonly number[],
  options: TaskOptions,
): Promise<PackOrder> {
  const all = streams.map((stream, index) => ({
    stream,
    index,
    count: Math.ceil(stream.source.size / sizes[index]),
    packet: 0,
    time: 0,
  }));
  const total = all.reduce((sum, { count }) => sum + count, 0);
  const order = { streams: new Uint8Array(total), packets: new Uint32Array(total) };
  let feeds = all.filter(({ count }) => count > 0);
  for (let pack = 0; pack < total; pack++) {
    const feed = feeds.reduce((soonest, other) => (other.time < soonest.time ? other : soonest));
    order.streams[pack] = feed.index;
    order.packets[pack] = feed.packet++;
    const next = stampsOf(feed.stream, feed.packet * sizes[feed.index], sizes[feed.index]);
    feed.time = Math.max(feed.time, next?.decoding ?? next?.presentation ?? 0);
    if (feed.packet === feed.count) feeds = feeds.filter((other) => other !== feed);
    if (pack % PACKS_PER_CHECKPOINT === 0) await checkpoint({ signal: options.signal }, 0);
  }
  return order;
}

/**
 * The data packs of a movie. Only their order is kept, in five bytes each, and they are built as they are read.
 *
 * @param position Where they start in the file, from which the clock follows.
 */
export async function dataPacks(
  streams: readonly Stream[],
  style: PackStyle,
  position: number,
  options: TaskOptions,
): Promise<ByteSource> {
  const { packBytes } = style;
  const sizes = streams.map(({ id }) => new PackWriter(style, 0).payloadBytes(id));
  const order = await orderPackets(streams, sizes, options);
  const size = order.streams.length * packBytes;

  /** For each stream, all the payloads that it has in some packs. */
  async function payloadsOf(first: number, end: number): Promise<Uint8Array[]> {
    const spans = streams.map(() => ({ packet: 0, count: 0 }));
    for (let pack = first; pack < end; pack++) {
      const span = spans[order.streams[pack]];
      if (span.count++ === 0) span.packet = order.packets[pack];
    }
    const payloads: Uint8Array[] = [];
    for (const [at, { packet, count }] of spans.entries())
      payloads.push(
        count > 0 ? await streams[at].source.read(packet * sizes[at], count * sizes[at]) : new Uint8Array(),
      );
    return payloads;
  }

  return {
    size,
    async read(offset, wanted, scratch) {
      const length = Math.max(0, Math.min(wanted, size - offset));
      const result = scratch?.subarray(0, length) ?? new Uint8Array(length);
      if (length === 0) return result;
      const [first, end] = [Math.floor(offset / packBytes), Math.ceil((offset + length) / packBytes)];
      const payloads = await payloadsOf(first, end);
      const writer = new PackWriter(style, position + first * packBytes);
      for (let pack = first; pack < end; pack++) {
        const at = order.streams[pack];
        const stamps = stampsOf(streams[at], order.packets[pack] * sizes[at], sizes[at]);
        const bytes = writer.dataPack(streams[at].id, stamps, payloads[at].subarray(0, sizes[at]));
        payloads[at] = payloads[at].subarray(sizes[at]);
        const start = pack * packBytes - offset;
        result.set(bytes.subarray(Math.max(0, -start), length - start), Math.max(0, start));
      }
      return result;
    },
  };
}
