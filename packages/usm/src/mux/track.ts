import type { ByteSource } from '@crikit/core';
import type { StreamName } from '../chunks.js';
import { durationOf, type Stream, ticksPerSecondOf } from '../movie.js';

/** One chunk of data that is to be written. */
export interface Packet {
  size: number;
  time: number;
  rate: number;
  isKey?: boolean;
}

/** A stream of the movie that is being written. */
export interface Track extends StreamName {
  /** The stream whose tables it starts from, if there is one. */
  was: Stream | undefined;
  source: ByteSource;
  packets: readonly Packet[];
  ticksPerSecond: number;
  /** Absent if it has not changed. */
  facts?: TrackFacts;
}

/** What the tables say of a new stream. */
export interface TrackFacts {
  /** Cells of its header, as far as that has such columns. */
  cells: Record<string, number>;
  /** The time over which its bit rate is averaged. */
  seconds: number;
  /** For a sound, what its buffers grow with. */
  bytesPerSecond?: number;
  hcaHeader?: Uint8Array;
}

export function unchangedTrack(stream: Stream, source: ByteSource): Track {
  const { tag, channel, chunks } = stream;
  return { tag, channel, was: stream, source, packets: chunks, ticksPerSecond: ticksPerSecondOf(stream) };
}

export const secondsOf = ({ facts, was }: Track): number | undefined => facts?.seconds ?? (was && durationOf(was));
export const largestPayload = (packets: readonly { size: number }[]): number =>
  packets.reduce((most, { size }) => Math.max(most, size), 0);
