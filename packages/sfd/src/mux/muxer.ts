import { type ByteSink, checkpoint, concatBytes, CrikitError, hex, type TaskOptions } from '@crikit/core';
import type { PackStyle } from '../demux/movie.js';
import { FORMAT, isVideoId, PACK_BYTES } from '../sofdec.js';
import type { Stream } from '../streams/stream-facts.js';
import { stamper, type Stamps } from '../streams/time-stamps.js';
import { newInformation } from './information-writer.js';
import { PackWriter } from './packs.js';
import { adaptHead, systemPacks, type Template, warnOfDifferences } from './template.js';

const VIDEO_MUX_RATE = 0x40f38;
const MAX_MUX_RATE = 2 ** 22 - 1;
const PACKS_PER_READ = 128;

/** In units of 50 bytes a second: what CRI's muxer allows for each stream, its headers included. */
function muxRateOf(streams: readonly Stream[]): number {
  const shareOf = ({ id, facts: { codec, channels, sampleRate, bytesPerSecond = 0 } }: Stream): number => {
    if (isVideoId(id)) return VIDEO_MUX_RATE;
    // The one case in which CRI's muxer is known to depart from the formula.
    if (codec === 'adx' && channels === 1 && sampleRate === 24000) return 322;
    return Math.floor((bytesPerSecond * 2048) / (2016 * 50));
  };
  return Math.min(
    MAX_MUX_RATE,
    streams.reduce((sum, stream) => sum + shareOf(stream), 1),
  );
}

/** A stream that is being cut into packets. */
class Feed {
  offset = 0;
  stamps: Stamps | null = null;
  /** When the next packet is due. One without a stamp goes with the one before it. */
  time = 0;
  #window: Uint8Array = new Uint8Array();
  readonly #scratch: Uint8Array;
  readonly #stampsAt: ReturnType<typeof stamper>;

  constructor(
    readonly stream: Stream,
    private readonly payloadBytes: number,
  ) {
    this.#scratch = new Uint8Array(Math.min(stream.source.size, PACKS_PER_READ * payloadBytes));
    this.#stampsAt = stamper(stream);
    this.#stampNext();
  }

  get needsRead(): boolean {
    return this.#window.length === 0;
  }

  async read(): Promise<void> {
    this.#window = await this.stream.source.read(this.offset, this.#scratch.length, this.#scratch);
  }

  #stampNext(): void {
    this.stamps = this.#stampsAt(this.offset, this.payloadBytes);
    this.time = Math.max(this.time, this.stamps?.decoding ?? this.stamps?.presentation ?? 0);
  }

  takePack(writer: PackWriter): Uint8Array {
    const payload = this.#window.subarray(0, this.payloadBytes);
    const pack = writer.dataPack(this.stream.id, this.stamps, payload);
    this.#window = this.#window.subarray(payload.length);
    this.offset += payload.length;
    this.#stampNext();
    return pack;
  }
}

function newHead(style: PackStyle, version: 1 | 2, streams: readonly Stream[]): Uint8Array {
  const writer = new PackWriter(style, 0);
  return concatBytes([
    ...systemPacks(writer, streams),
    writer.privatePack(newInformation(version, streams, style.muxRate)),
  ]);
}

function checkTiming({ id, facts, frameRateCode }: Stream): void {
  if (isVideoId(id) ? facts.frameRate : facts.bytesPerSecond) return;
  const cause =
    frameRateCode === undefined
      ? 'its codec is not known'
      : `its frame rate code is ${frameRateCode}, which MPEG does not define`;
  throw new CrikitError('unsupported', `stream ${hex(id)} cannot be given time stamps: ${cause}`, { format: FORMAT });
}

/**
 * Writes a movie, with its packs in order of decoding time.
 *
 * @param form The original whose header packs and style to keep, or the version of a new information pack.
 */
export async function writeMovie(
  unsorted: readonly Stream[],
  form: Template | 1 | 2,
  sink: ByteSink,
  options: TaskOptions,
): Promise<void> {
  const streams = unsorted.toSorted((a, b) => a.id - b.id);
  streams.forEach(checkTiming);
  const isNew = typeof form === 'number';
  if (!isNew) warnOfDifferences(streams, form, options);
  const style: PackStyle = isNew
    ? { packBytes: PACK_BYTES, packHeader: 1, packetHeader: 1, muxRate: muxRateOf(streams) }
    : form.style;
  const head = isNew ? newHead(style, form, streams) : await adaptHead(form, streams);
  await sink.write(head);

  const writer = new PackWriter(style, head.length);
  const totalBytes = streams.reduce((sum, { source }) => sum + source.size, 0);
  const all = streams.map((stream) => new Feed(stream, writer.payloadBytes(stream.id)));
  const isUnfinished = ({ offset, stream }: Feed): boolean => offset < stream.source.size;
  for (let feeds = all.filter(isUnfinished); feeds.length > 0;) {
    const feed = feeds.reduce((soonest, other) => (other.time < soonest.time ? other : soonest));
    if (feed.needsRead) {
      await feed.read();
      await checkpoint(options, all.reduce((sum, { offset }) => sum + offset, 0) / totalBytes);
    }
    await sink.write(feed.takePack(writer));
    if (!isUnfinished(feed)) feeds = feeds.filter(isUnfinished);
  }
  await sink.write(writer.endBlock());
}
