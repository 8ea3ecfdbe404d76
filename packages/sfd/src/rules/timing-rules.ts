import { hex, plural, type TaskOptions } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import type { Movie } from '../demux/movie.js';
import { scanUnits } from '../demux/unit-scanner.js';
import { isVideoId, TICKS_PER_SECOND } from '../sofdec.js';
import type { Stream } from '../streams/stream-facts.js';
import { secondsBefore, stampsOf } from '../streams/time-stamps.js';
import { breach } from './breach.js';

const AUDIO_BUFFER_BYTES = 48 * 1024;
/** The video buffer holds this much at the game's bit rate, and more of a movie that stays under that rate. */
const VIDEO_BUFFER_SECONDS = 0.5;
/** A lead of four buffers is taken to be too much for any game. */
const HOPELESS_SECONDS = 2;
const OPTS_IN = 'a game that has the player go by time stamps shows it out of step';

/** A stamp may be off by 2 ms, and by what a muxer that rounds each step to whole ticks would have added up. */
const toleranceAt = (ticks: number): number => 180 + ticks / 2000;

/** Follows one stream through the file. */
class Follower {
  /** How much of the stream has come so far. */
  offset = 0;
  /** The most that it has been ahead of a stream of the other kind, in seconds. */
  lead = { seconds: 0, of: 0, fileOffset: 0 };
  #wrong = 0;
  #first = '';
  readonly #origins: (number | undefined)[] = [];

  constructor(readonly stream: Stream) {}

  /** Notes how far ahead the next packet is of the streams that the player is still waiting for. */
  measureLead(others: Iterable<Follower>, fileOffset: number): void {
    const own = secondsBefore(this.stream, this.offset);
    for (const { stream, offset } of others) {
      if (isVideoId(stream.id) === isVideoId(this.stream.id) || offset >= stream.source.size) continue;
      const seconds = own - secondsBefore(stream, offset);
      if (seconds > this.lead.seconds) this.lead = { seconds, of: stream.id, fileOffset };
    }
  }

  /** Compares a packet's stamps with what they should be, given where the first of them put the start. */
  take(actual: (number | undefined)[], length: number, fileOffset: number): void {
    const expected = stampsOf(this.stream, this.offset, length);
    this.offset += length;
    const wrong = [expected?.presentation, expected?.decoding].map((ticks, kind) => {
      const found = actual[kind];
      if (found === undefined || ticks === undefined) return null;
      const exact = ticks + (this.#origins[kind] ??= found - ticks);
      const error = Math.abs(found - exact) % 2 ** 33;
      return Math.min(error, 2 ** 33 - error) > toleranceAt(ticks)
        ? `${kind ? 'DTS' : 'PTS'} ${found} where ${exact} is due`
        : null;
    });
    const fault = wrong.find(Boolean);
    if (fault && this.#wrong++ === 0) this.#first = `the first, at ${hex(fileOffset)}, has ${fault}`;
  }

  get start(): number | undefined {
    return this.#origins[0];
  }

  *breaches(): Generator<Breach> {
    const { id, facts, frames } = this.stream;
    const { seconds, of, fileOffset } = this.lead;
    if (seconds > (isVideoId(id) ? VIDEO_BUFFER_SECONDS : AUDIO_BUFFER_BYTES / (facts.bytesPerSecond ?? 0))) {
      const hasPulldown = frames.some(({ fields }) => fields > 2);
      const fault = `stream ${hex(id)} gets ${seconds.toFixed(2)} s ahead of ${hex(of)}, at ${hex(fileOffset)}${hasPulldown ? ', once its repeated fields are counted' : ''}`;
      const isCertain = !isVideoId(id) || seconds > HOPELESS_SECONDS;
      const effect = `its buffer ${isCertain ? 'fills, and the movie stalls' : 'may fill, which stalls the movie'}`;
      yield breach(hasPulldown ? 5 : 6, isCertain ? 'error' : 'warning', fault, effect);
    }
    if (this.start === undefined) yield breach(4, 'warning', `stream ${hex(id)} has no time stamps`, OPTS_IN);
    else if (this.#wrong > 0)
      yield breach(
        4,
        'warning',
        `stream ${hex(id)} has a wrong time stamp in ${plural(this.#wrong, 'packet')} (${this.#first})`,
        OPTS_IN,
      );
  }
}

/** The rules that the order and the stamps of a movie's packets break. This reads through the file. */
export async function checkTiming({ source, streams }: Movie, options: TaskOptions): Promise<Breach[]> {
  const timed = streams.filter(({ facts }) => facts.codec !== 'unknown' && (facts.frameRate ?? facts.bytesPerSecond));
  const followers = new Map(timed.map((stream) => [stream.id, new Follower(stream)]));
  const breaches: Breach[] = [];
  let clock = 0;
  await scanUnits(
    source,
    {
      unit({ code, packHeader, packet }, offset) {
        const follower = followers.get(code);
        if (packet?.header && follower) {
          follower.measureLead(followers.values(), offset);
          follower.take(
            [packet.header.presentation?.ticks, packet.header.decoding?.ticks],
            packet.payload.length,
            offset,
          );
        }
        if (!packHeader) return;
        if (packHeader.clockReference < clock && breaches.length === 0)
          breaches.push(
            breach(
              4,
              'warning',
              `the clock reference runs backwards at ${hex(offset)}`,
              "players other than CRI's may stumble",
            ),
          );
        clock = packHeader.clockReference;
      },
    },
    { signal: options.signal },
  );
  const starts = [...followers.values()].flatMap(({ start }) => start ?? []);
  const spread = (Math.max(...starts) - Math.min(...starts)) / TICKS_PER_SECOND;
  if (spread > 0.1)
    breaches.push(breach(4, 'warning', `the streams' time stamps start ${spread.toFixed(3)} s apart`, OPTS_IN));
  return [...breaches, ...[...followers.values()].flatMap((follower) => [...follower.breaches()])];
}
