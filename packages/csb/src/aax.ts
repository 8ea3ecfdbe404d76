import {
  type Audio,
  type ByteInput,
  type ByteSource,
  checkLimit,
  type Container,
  createPcmSource,
  CrikitError,
  hasSignature,
  type Loop,
  type ReportOptions,
} from '@crikit/core';
import { checkArgument, checkedSource, checkOptions, instanceOf } from '@crikit/core/internal';
import { createUtf, readUtf } from '@crikit/utf';

const FORMAT = 'aax';
/** CRI's have one or two. */
const MAX_SEGMENTS = 64;

/** The codecs that segments may have. */
export type SegmentCodec = 'adx' | 'ahx' | 'hca';

/** A whole sound file inside an AAX. */
export interface AaxSegment {
  /** Its bytes. */
  readonly source: ByteSource;
  /** Whether it repeats. */
  readonly loops: boolean;
}

/** The options for reading an AAX. */
export interface AaxOptions extends ReportOptions {
  /** The key of encrypted segments, as their codec's package takes it. */
  key?: string;
}

export async function codecOf(segment: ByteSource): Promise<SegmentCodec> {
  const head = await segment.read(0, 5);
  if (hasSignature(head, '\x80\0')) return head[4] === 0x10 || head[4] === 0x11 ? 'ahx' : 'adx';
  if (
    hasSignature(
      head.map((byte) => byte & 0x7f),
      'HCA\0',
    )
  )
    return 'hca';
  throw new CrikitError('unsupported', 'a segment is not ADX, AHX or HCA', { format: FORMAT });
}

export async function readSegments(source: ByteSource): Promise<(AaxSegment & { offset: number })[]> {
  const table = await readUtf(source, { format: FORMAT });
  checkLimit('the number of segments', table.rowCount, MAX_SEGMENTS, { format: FORMAT });
  const segments = Array.from(table.rows(), (row) => {
    const data = row.data('data');
    if (!data) throw new CrikitError('malformed', `segment ${row.index} has no data`, { format: FORMAT });
    return { ...data, loops: Boolean(row.integer('lpflg')) };
  });
  if (segments.length === 0) throw new CrikitError('malformed', 'there is no segment', { format: FORMAT });
  return segments;
}

async function openSegment(source: ByteSource, options: AaxOptions): Promise<Audio> {
  const codec = await codecOf(source);
  if (codec === 'hca') return (await import('@crikit/hca')).openHca(source, options);
  return codec === 'ahx'
    ? (await import('@crikit/ahx')).openAhx(source, options)
    : (await import('@crikit/adx')).openAdx(source, options);
}

/** Opens an AAX as one sound. Its loop is the segment that repeats. */
export async function openAax(input: ByteInput, options: AaxOptions = {}): Promise<Audio> {
  checkOptions(options);
  const parts: { audio: Audio; start: number }[] = [];
  let [sampleCount, loop] = [0, null as Loop | null];
  for (const { source, loops } of await readSegments(checkedSource(input))) {
    const audio = await openSegment(source, options);
    const first = parts.at(0)?.audio ?? audio;
    if (audio.channels !== first.channels || audio.sampleRate !== first.sampleRate)
      throw new CrikitError(
        'unsupported',
        `segment ${parts.length} has other channels or another rate than the first`,
        { format: FORMAT },
      );
    parts.push({ audio, start: sampleCount });
    if (loops && audio.sampleCount > 0) loop = { start: sampleCount, end: sampleCount + audio.sampleCount };
    sampleCount += audio.sampleCount;
  }

  const { channels, sampleRate, format } = parts[0].audio;
  const pcm = createPcmSource({ channels, sampleRate, sampleCount, loop }, async function* (from, to) {
    for (const { audio, start } of parts)
      if (to > start) yield* audio.chunks({ start: Math.max(0, from - start), end: to - start, reuseBuffers: true });
  });
  const cipher = parts.find(({ audio }) => audio.cipher !== null)?.audio.cipher ?? null;
  return { ...pcm, kind: 'audio', format: FORMAT, cipher, details: { codec: format, segments: parts.length } };
}

/** Opens an AAX as a container of its segments. */
export async function openAaxSegments(input: ByteInput): Promise<Container> {
  const entries = [];
  for (const [index, { source, offset, loops }] of (await readSegments(checkedSource(input))).entries())
    entries.push({ index, name: `segment${index}.${await codecOf(source)}`, source, offset, details: { loops } });
  return { kind: 'container', format: FORMAT, details: { segments: entries.length }, entries };
}

/** An AAX of some segments: one that plays once or repeats, or an intro and then one that repeats. */
export async function createAax(segments: readonly AaxSegment[]): Promise<ByteSource> {
  checkArgument('segments', segments, instanceOf(Array));
  if (segments.length === 0) throw new CrikitError('argument', 'there is no segment', { format: FORMAT });
  const codec = await codecOf(segments[0].source);
  return createUtf({
    name: codec === 'adx' ? 'AAX' : codec.toUpperCase(),
    columns: { data: 'data', lpflg: 'u8' },
    rows: segments.map(({ source, loops }) => ({ data: source, lpflg: Number(loops) })),
    encoding: 'shift-jis',
  });
}
