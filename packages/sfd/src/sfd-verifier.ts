import { readAdxHeader } from '@crikit/adx';
import { type ByteInput, hex, plural, type TaskOptions, toSource } from '@crikit/core';
import { type Movie, readMovie } from './demux/movie.js';
import { scanUnits } from './demux/unit-scanner.js';
import { findDifferences } from './mux/template.js';
import { isVideoId, PACK_BYTES, TICKS_PER_SECOND } from './sofdec.js';
import type { Stream } from './streams/stream-facts.js';
import { stamper } from './streams/time-stamps.js';

const INFORMATION_PAYLOAD_OFFSETS = [0x812, 0x1012];
const SFA_AUDIO_OFFSET = 0x120;
/** A stamp may be off by 2 ms, and by what a muxer that rounds each step to whole ticks would have added up. */
const toleranceAt = (ticks: number): number => 180 + ticks / 2000;

function checkInformation({ information, streams }: Movie): string[] {
  if (!information) return ['there is no information pack, so this may be a plain MPEG file and not Sofdec'];
  const { offset, muxer, fields, totals } = information;
  const faults: string[] = [];
  if (!INFORMATION_PAYLOAD_OFFSETS.includes(offset)) {
    faults.push(`the information is at ${hex(offset)}, and CRI's player looks for its pack only at 0x800 and 0x1000`);
  }
  const [, major, minor] = /Ver\.(\d*)\.?(\d*)/.exec(muxer) ?? [];
  const version = Math.max(Number(major) * 100 + Number(minor), fields.majorVersion * 100 + fields.minorVersion);
  if (Number.isNaN(version))
    faults.push(`the muxer's name "${muxer}" does not contain "Ver.", so CRI's player ignores the information pack`);
  else if (version !== 107 && version < 110) {
    faults.push(
      `the muxer's version is ${(version / 100).toFixed(2)}, and CRI's player ignores the information pack unless it is 1.07 or at least 1.10`,
    );
  }
  const videoCount = streams.filter(({ id }) => isVideoId(id)).length;
  const audioCount = streams.filter(({ id }) => id >= 0xc0).length - videoCount;
  if (totals?.numStreams && (totals.numVideoStreams !== videoCount || totals.numAudioStreams !== audioCount)) {
    faults.push(
      `the information pack counts ${totals.numVideoStreams} video and ${totals.numAudioStreams} audio streams, and there are ${videoCount} and ${audioCount}`,
    );
  }
  return faults;
}

function checkPacks({ packOffsets, hasEndCode }: Movie): string[] {
  const [first, second, third] = packOffsets;
  const faults = hasEndCode ? [] : ['there is no end code, so the movie may be cut short'];
  if (packOffsets.length < 3)
    faults.push("there are fewer than three pack headers, and CRI's player needs three to find the pack size");
  else if (second - first !== third - second) {
    faults.push(
      `the first three packs, at ${packOffsets.map((offset) => hex(offset)).join(', ')}, are not evenly spaced, which CRI's player needs`,
    );
  }
  return faults;
}

async function checkStream({ id, facts, source }: Stream): Promise<string[]> {
  if (facts.codec === 'unknown')
    return [`stream ${hex(id)} is not ${isVideoId(id) ? 'MPEG-1 or MPEG-2 video' : 'ADX, AIX or AC-3'}`];
  const offset = facts.codec === 'adx' ? (await readAdxHeader(source)).audioOffset : SFA_AUDIO_OFFSET;
  return offset === SFA_AUDIO_OFFSET
    ? []
    : [
        `stream ${hex(id)} is an ADX whose audio starts at ${hex(offset)}, and Sofdec takes only the SFA form, with 0x120`,
      ];
}

/** Compares one stream's stamps with what they should be, given where the first of them puts the start. */
class StampChecker {
  #offset = 0;
  #wrong = 0;
  #first = '';
  readonly #origins: (number | undefined)[] = [];
  readonly #expectedAt: ReturnType<typeof stamper>;

  constructor(private readonly stream: Stream) {
    this.#expectedAt = stamper(stream);
  }

  check(actual: (number | undefined)[], length: number, fileOffset: number): void {
    const expected = this.#expectedAt(this.#offset, length);
    this.#offset += length;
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

  faults(): string[] {
    const name = `stream ${hex(this.stream.id)}`;
    if (this.start === undefined) return [`${name} has no time stamps`];
    return this.#wrong > 0
      ? [`${name} has a wrong time stamp in ${plural(this.#wrong, 'packet')}; ${this.#first}`]
      : [];
  }
}

async function checkTimes({ source, streams }: Movie, options: TaskOptions): Promise<string[]> {
  const timed = streams.filter(({ facts }) => facts.codec !== 'unknown' && (facts.frameRate ?? facts.bytesPerSecond));
  const checkers = new Map(timed.map((stream) => [stream.id, new StampChecker(stream)]));
  const faults: string[] = [];
  let clock = 0;
  await scanUnits(
    source,
    {
      unit({ code, packHeader, packet }, offset) {
        if (packet?.header)
          checkers
            .get(code)
            ?.check([packet.header.presentation?.ticks, packet.header.decoding?.ticks], packet.payload.length, offset);
        if (!packHeader) return;
        if (packHeader.clockReference < clock && faults.length === 0)
          faults.push(`the clock reference runs backwards at ${hex(offset)}`);
        clock = packHeader.clockReference;
      },
    },
    { signal: options.signal },
  );
  const starts = [...checkers.values()].flatMap(({ start }) => start ?? []);
  const spread = (Math.max(...starts) - Math.min(...starts)) / TICKS_PER_SECOND;
  if (spread > 0.1) faults.push(`the streams' time stamps start ${spread.toFixed(3)} s apart`);
  return [...faults, ...[...checkers.values()].flatMap((checker) => checker.faults())];
}

/** Checks a movie against the rules of CRI's player, and its time stamps against its streams. Gives what is wrong. */
export async function verifySfd(input: ByteInput, options: TaskOptions = {}): Promise<string[]> {
  const movie = await readMovie(toSource(input), options);
  const streamFaults = await Promise.all(movie.streams.map(checkStream));
  const isWhole = movie.style.packHeader === 0 || !movie.hasEndCode || movie.source.size % PACK_BYTES === 0;
  const sizeFaults = isWhole ? [] : [`the file's size, ${movie.source.size}, is not a whole number of packs`];
  return [
    ...checkInformation(movie),
    ...checkPacks(movie),
    ...sizeFaults,
    ...streamFaults.flat(),
    ...(await checkTimes(movie, options)),
  ];
}

/** How a movie's streams differ from an original's: in number, codec, picture size, frame rate or duration. */
export async function compareSfd(input: ByteInput, original: ByteInput, options: TaskOptions = {}): Promise<string[]> {
  return findDifferences(
    (await readMovie(toSource(input), options)).streams,
    (await readMovie(toSource(original), options)).streams,
  );
}
