import {
  type ByteSource,
  checkLimit,
  CrikitError,
  LIMITS,
  readWithSchema,
  type ReportOptions,
  sliceSource,
} from '@crikit/core';
import { RiffWave } from '@crikit/parsers/riff_wave';
import type { KaitaiStream } from '@crikit/parsers/runtime';

export const FORMAT = 'wav';

/** The chunks of a WAV that matter to its sound. */
export interface WavChunks {
  isBigEndian: boolean;
  format: RiffWave.Format;
  /** Where the body of `fmt ` is, for errors. */
  formatOffset: number;
  /** The body of `data`, as far as the file goes. */
  data: ByteSource;
  dataOffset: number;
  fact?: RiffWave.Fact;
  sampler?: RiffWave.Sampler;
  cues?: RiffWave.CueTable;
  /** The labels and regions of the cue points. */
  notes?: RiffWave.CueNote[];
  /** The start of the `LIST` chunk that holds tags, as text. */
  tags?: string;
}

interface Chunk {
  tag: number;
  /** Where its body starts. */
  offset: number;
  size: number;
}

const HEADER_BYTES = 8;
const SMALL_BODY_BYTES = 4096;
/** Room for a thousand cue points. A longer table is left unread, since part of one could pass for a single region. */
const CUE_BODY_BYTES = 1 << 16;
const SAMPLER_FIXED_BYTES = 36;
const MAX_CHUNKS = 4096;
/** Writers that cannot seek put a size just under 2 or 4 GiB. */
const UNKNOWN_SIZE_FROM = 0x7ff00000;

/** The chunk at `offset`, or null if what is there has no tag of printable letters. */
async function chunkAt(source: ByteSource, offset: number, isBigEndian: boolean): Promise<Chunk | null> {
  const bytes = await source.read(offset, HEADER_BYTES);
  if (bytes.length < HEADER_BYTES || bytes.subarray(0, 4).some((byte) => byte < 0x20 || byte > 0x7e)) return null;
  const { tag, lenBody } = readWithSchema(
    bytes,
    { format: FORMAT, offset },
    (stream) => new RiffWave.ChunkHeader(stream, null, null, isBigEndian),
  );
  return { tag, offset: offset + HEADER_BYTES, size: lenBody };
}

async function nextChunk(source: ByteSource, { offset, size }: Chunk, isBigEndian: boolean): Promise<Chunk | null> {
  const padded = await chunkAt(source, offset + size + (size % 2), isBigEndian);
  if (size % 2 === 0 || (padded && padded.offset + padded.size <= source.size)) return padded;
  return (await chunkAt(source, offset + size, isBigEndian)) ?? padded;
}

async function sizeOfData(
  source: ByteSource,
  data: Chunk,
  isBigEndian: boolean,
  options: ReportOptions,
): Promise<number> {
  const rest = source.size - data.offset;
  if (data.size === 0) {
    const next = await chunkAt(source, data.offset, isBigEndian);
    return next && next.offset + next.size <= source.size ? 0 : rest;
  }
  if (data.size === 0xffffffff || (data.size > rest && data.size >= UNKNOWN_SIZE_FROM)) return rest;
  if (data.size > rest) {
    const reason = `the file is cut short: the data chunk has ${rest} of its ${data.size} bytes`;
    options.onWarning?.(new CrikitError('truncated', reason, { format: FORMAT, offset: source.size }));
  }
  return Math.min(data.size, rest);
}

/** Steps through a WAV's chunks, reading only their headers and the small bodies that are needed. */
export async function readChunks(source: ByteSource, options: ReportOptions): Promise<WavChunks> {
  const { isBigEndian } = readWithSchema(
    await source.read(0, 12),
    { format: FORMAT },
    (stream) => new RiffWave(stream),
  );
  const parseBody = async <T>(
    { offset, size }: Chunk,
    parse: (stream: KaitaiStream) => T,
    limit = SMALL_BODY_BYTES,
  ): Promise<T> => readWithSchema(await source.read(offset, Math.min(size, limit)), { format: FORMAT, offset }, parse);

  const found: Partial<WavChunks> = {};
  let longDataSize: number | undefined;
  let count = 0;
  for (let chunk = await chunkAt(source, 12, isBigEndian); chunk; chunk = await nextChunk(source, chunk, isBigEndian)) {
    checkLimit('the number of chunks', ++count, MAX_CHUNKS, { format: FORMAT, offset: chunk.offset });
    if (chunk.tag === RiffWave.ChunkTag.FORMAT && !found.format) {
      found.format = await parseBody(chunk, (stream) => new RiffWave.Format(stream, null, null, isBigEndian));
      found.formatOffset = chunk.offset;
    } else if (chunk.tag === RiffWave.ChunkTag.DATA && !found.data) {
      if (chunk.size === 0xffffffff) chunk.size = longDataSize ?? chunk.size;
      chunk.size = await sizeOfData(source, chunk, isBigEndian, options);
      found.data = sliceSource(source, chunk.offset, chunk.size);
      found.dataOffset = chunk.offset;
    } else if (chunk.tag === RiffWave.ChunkTag.SIZES_64) {
      longDataSize = (await parseBody(chunk, (stream) => new RiffWave.Sizes64(stream))).lenData;
    } else if (chunk.tag === RiffWave.ChunkTag.LIST) {
      const text = String.fromCharCode(...(await source.read(chunk.offset, Math.min(chunk.size, SMALL_BODY_BYTES))));
      if (text.startsWith('INFO')) found.tags = text;
      else if (text.startsWith('adtl') && chunk.size <= CUE_BODY_BYTES) {
        const list = await parseBody(
          chunk,
          (stream) => new RiffWave.NoteList(stream, null, null, isBigEndian),
          CUE_BODY_BYTES,
        );
        found.notes = list.notes;
      }
    } else if (chunk.tag === RiffWave.ChunkTag.CUES && chunk.size <= CUE_BODY_BYTES) {
      found.cues = await parseBody(
        chunk,
        (stream) => new RiffWave.CueTable(stream, null, null, isBigEndian),
        CUE_BODY_BYTES,
      );
    } else if (chunk.tag === RiffWave.ChunkTag.FACT) {
      found.fact = await parseBody(chunk, (stream) => new RiffWave.Fact(stream, null, null, isBigEndian));
    } else if (
      chunk.tag === RiffWave.ChunkTag.SAMPLER &&
      Math.min(chunk.size, source.size - chunk.offset) >= SAMPLER_FIXED_BYTES
    ) {
      found.sampler = await parseBody(chunk, (stream) => new RiffWave.Sampler(stream, null, null, isBigEndian));
    }
  }

  const { format, formatOffset = 0, data, dataOffset = 0 } = found;
  if (!format || !data)
    throw new CrikitError('malformed', `there is no ${format ? 'data' : 'fmt'} chunk`, { format: FORMAT });
  checkLimit('num_channels', format.numChannels, LIMITS.channels, { format: FORMAT, offset: formatOffset + 2 });
  checkLimit('sample_rate', format.sampleRate, LIMITS.sampleRate, { format: FORMAT, offset: formatOffset + 4 });
  return { ...found, isBigEndian, format, formatOffset, data, dataOffset };
}
