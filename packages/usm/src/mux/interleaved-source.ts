import type { ByteSource } from '@crikit/core';
import { partAt, settleIn } from '@crikit/core/internal';
import type { Masker } from '../mask/mask.js';

/** A stream's bytes, and what is done to each payload as it is written. */
export interface Feed {
  source: ByteSource;
  mask?: Masker;
  masksPadding?: boolean;
}

/** Some bytes as they are, then the next payload of a stream, then zeros. */
export interface Segment {
  lead: Uint8Array;
  feed?: Feed;
  size: number;
  padding: number;
}

/** A file that is made of its segments as it is read. */
export function interleave(segments: readonly Segment[]): ByteSource {
  const [starts, feedOffsets, fed] = [[0], [] as number[], new Map<Feed | undefined, number>()];
  for (const { lead, feed, size, padding } of segments) {
    starts.push(starts[starts.length - 1] + lead.length + size + padding);
    feedOffsets.push(fed.get(feed) ?? 0);
    fed.set(feed, (fed.get(feed) ?? 0) + size);
  }
  const total = starts[segments.length];
  async function read(offset: number, wanted: number, scratch?: Uint8Array): Promise<Uint8Array> {
    const end = Math.min(total, offset + wanted);
    if (offset >= end) return new Uint8Array();
    const result = scratch?.subarray(0, end - offset) ?? new Uint8Array(end - offset);
    const put = (bytes: Uint8Array, place: number): void =>
      result.set(
        bytes.subarray(Math.max(0, offset - place), Math.max(0, end - place)),
        Math.min(Math.max(0, place - offset), result.length),
      );
    for (let at = partAt(starts, offset); at < segments.length && starts[at] < end; at++) {
      const { lead, feed, size, padding } = segments[at];
      const place = starts[at] + lead.length;
      put(lead, starts[at]);
      result.fill(0, Math.max(0, place + size - offset), starts[at + 1] - offset);
      if (!feed || place >= end) continue;
      if (feed.mask) {
        const payload = new Uint8Array(size + (feed.masksPadding ? padding : 0));
        payload.set(await feed.source.read(feedOffsets[at], size));
        feed.mask(payload);
        put(payload, place);
        continue;
      }
      const from = Math.max(place, offset);
      const room = result.subarray(from - offset, Math.max(from, place + size) - offset);
      settleIn(room, await feed.source.read(feedOffsets[at] + from - place, room.length, room));
    }
    return result;
  }
  return { size: total, read };
}
