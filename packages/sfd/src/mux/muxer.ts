import {
  type ByteSource,
  concatBytes,
  concatSources,
  CrikitError,
  hex,
  type TaskOptions,
  toSource,
} from '@crikit/core';
import { type Breach, reportBreaches } from '@crikit/core/internal';
import type { PackStyle } from '../demux/movie.js';
import { checkFacts } from '../rules/stream-rules.js';
import { FORMAT, isVideoId, PACK_BYTES } from '../sofdec.js';
import type { KnownStream, Stream } from '../streams/stream-facts.js';
import { dataPacks } from './data-packs.js';
import { newInformation } from './information-writer.js';
import { PackWriter } from './packs.js';
import { adaptHead, systemPacks, type Template, warnOfDifferences } from './template.js';

const VIDEO_MUX_RATE = 0x40f38;
const MAX_MUX_RATE = 2 ** 22 - 1;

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
 * Lays a movie out, with its packs in order of decoding time. Its streams are read only when the result is.
 *
 * @param form The original whose header packs and style to keep, or the version of a new information pack.
 */
export async function layOutMovie(
  unsorted: readonly Stream[],
  form: Template | 1 | 2,
  options: TaskOptions,
): Promise<ByteSource> {
  const streams = unsorted.toSorted((a, b) => a.id - b.id);
  streams.forEach(checkTiming);
  const isNew = typeof form === 'number';
  const breachesOf = (some: readonly KnownStream[]): Breach[] => some.flatMap((stream) => [...checkFacts(stream)]);
  reportBreaches(breachesOf(streams), isNew ? [] : breachesOf(form.streams), FORMAT, options);
  if (!isNew) warnOfDifferences(streams, form, options);
  const style: PackStyle = isNew
    ? { packBytes: PACK_BYTES, packHeader: 1, packetHeader: 1, muxRate: muxRateOf(streams) }
    : form.style;
  const head = isNew ? newHead(style, form, streams) : await adaptHead(form, streams);

  // The streams that played by default must still be met first.
  const met = [...(isNew ? [] : form.order), ...streams.map(({ id }) => id)];
  const rank = ({ id }: Stream): number => met.indexOf(id) + (isVideoId(id) ? met.length : 0);
  const packs = await dataPacks(
    streams.toSorted((a, b) => rank(a) - rank(b)),
    style,
    head.length,
    options,
  );
  return concatSources([toSource(head), packs, toSource(new PackWriter(style, 0).endBlock())]);
}
