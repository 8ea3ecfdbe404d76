import {
  checkLimit,
  concatBytes,
  copyBytes,
  CrikitError,
  hex,
  plural,
  type ReportOptions,
  toSource,
} from '@crikit/core';
import { readInformation } from '../demux/information.js';
import type { Movie, PackStyle } from '../demux/movie.js';
import { scanUnits } from '../demux/unit-scanner.js';
import { FORMAT, isVideoId, PRIVATE_ID } from '../sofdec.js';
import type { KnownStream, Stream } from '../streams/stream-facts.js';
import { updateInformation } from './information-writer.js';
import { PackWriter } from './packs.js';

const MAX_HEAD_BYTES = 16 << 20;
/** A difference in length that nobody would notice. */
const SAME_DURATION_SECONDS = 0.05;

/** What is kept of an original when its streams are muxed again. */
export interface Template {
  /** All that comes before its first data pack. */
  head: Uint8Array;
  style: PackStyle;
  streams: readonly KnownStream[];
  /** The streams' ids in the order that they are first met. */
  order: readonly number[];
  privatePacketCount: number;
}

export async function templateOf({
  source,
  headBytes,
  style,
  streams,
  order,
  privatePacketCount,
}: Movie): Promise<Template> {
  checkLimit('the size of the header packs', headBytes, MAX_HEAD_BYTES, { format: FORMAT });
  return { head: await source.read(0, headBytes), style, streams, order, privatePacketCount };
}

/** The system packs of a movie with these streams: one for the audio, if there is any, and one for the video. */
export function systemPacks(writer: PackWriter, streams: readonly KnownStream[]): Uint8Array[] {
  const ids = streams.map(({ id }) => id);
  return [ids.filter((id) => !isVideoId(id)), ids.filter(isVideoId)].flatMap((some) =>
    some.length > 0 ? [copyBytes(writer.systemPack(some))] : [],
  );
}

/** The original's header packs, changed only where they would be untrue of the new streams. */
export async function adaptHead(template: Template, streams: readonly Stream[]): Promise<Uint8Array> {
  const head = copyBytes(template.head);
  const systemRanges: [start: number, end: number][] = [];
  let packStart = 0;
  await scanUnits(
    toSource(template.head),
    {
      unit({ code, packHeader, systemHeader, packet }, offset, end) {
        if (packHeader) packStart = offset;
        if (systemHeader) systemRanges.push([packStart, packStart + template.style.packBytes]);
        const information =
          packet && code === PRIVATE_ID ? readInformation(packet.payload, end - packet.payload.length) : null;
        if (information)
          updateInformation(head.subarray(information.offset, end), information, template.streams, streams);
      },
    },
    {},
  );

  const idsOf = (some: readonly KnownStream[]): string =>
    some
      .map(({ id }) => id)
      .sort((a, b) => a - b)
      .join();
  const [first, last] = [systemRanges.at(0), systemRanges.at(-1)];
  if (!first || !last || template.style.packHeader === 0 || idsOf(streams) === idsOf(template.streams)) return head;
  const packs = systemPacks(new PackWriter(template.style, first[0]), streams);
  return concatBytes([head.subarray(0, first[0]), ...packs, head.subarray(last[1])]);
}

function streamDifferences({ id, facts }: KnownStream, { facts: before }: KnownStream): string[] {
  const rounded = (value: number | undefined): string =>
    String(value === undefined ? 'unknown' : Number(value.toFixed(3)));
  const pairs = [
    ['codec', facts.codec, before.codec],
    [
      'picture size',
      `${rounded(facts.width)}x${rounded(facts.height)}`,
      `${rounded(before.width)}x${rounded(before.height)}`,
    ],
    ['frame rate', rounded(facts.frameRate), rounded(before.frameRate)],
  ];
  if (Math.abs((facts.duration ?? 0) - (before.duration ?? 0)) > SAME_DURATION_SECONDS) {
    pairs.push(['duration', `${rounded(facts.duration)} s`, `${rounded(before.duration)} s`]);
  }
  return pairs
    .filter(([, now, then]) => now !== then)
    .map(([what, now, then]) => `the ${what} of stream ${hex(id)} is ${now}, where the original has ${then}`);
}

/** How some streams differ from an original's in ways that a game may mind. */
export function findDifferences(streams: readonly KnownStream[], original: readonly KnownStream[]): string[] {
  const counts = [false, true].flatMap((isVideo) => {
    const [now, before] = [streams, original].map((some) => some.filter(({ id }) => isVideoId(id) === isVideo).length);
    return now === before
      ? []
      : [
          `the track count differs: ${plural(now, `${isVideo ? 'video' : 'audio'} track`)}, where the original has ${before}`,
        ];
  });
  return [
    ...counts,
    ...streams.flatMap((stream) =>
      original.flatMap((before) => (before.id === stream.id ? streamDifferences(stream, before) : [])),
    ),
  ];
}

export function warnOfDifferences(streams: readonly KnownStream[], template: Template, options: ReportOptions): void {
  const lost =
    template.privatePacketCount > 0
      ? [`${plural(template.privatePacketCount, 'private packet')} among the original's data cannot be kept`]
      : [];
  for (const reason of [...findDifferences(streams, template.streams), ...lost]) {
    options.onWarning?.(new CrikitError('argument', reason, { format: FORMAT }));
  }
}
