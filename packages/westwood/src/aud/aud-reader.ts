import {
  type ByteSource,
  checkLimit,
  CrikitError,
  hex,
  LIMITS,
  readWithSchema,
  type ReportOptions,
} from '@crikit/core';
import { WestwoodAud } from '@crikit/parsers/westwood_aud';

export const FORMAT = 'aud';
export const CHUNK_HEADER_BYTES = 8;
const WINDOW_BYTES = 1 << 18;

/** What an AUD's header says: the settings that would write another like it. */
export interface AudHeader {
  /** Samples a second. */
  readonly sampleRate: number;
  /** 1 or 2. */
  readonly channels: number;
  /** IMA ADPCM, or Westwood's 8-bit scheme. */
  readonly codec: 'ima' | 'westwood';
  /** 12, or 8 in older games. */
  readonly headerBytes: 8 | 12;
}

export interface Chunk {
  /** Where its body starts, and how much of that the file has. */
  offset: number;
  size: number;
  /** The place of its first value among all channels' samples, and how many it gives. */
  firstValue: number;
  valueCount: number;
}

export async function readHeader(source: ByteSource): Promise<AudHeader & { dataEnd: number }> {
  return readWithSchema(await source.read(0, 20), { format: FORMAT }, (stream) => {
    const { header, hasDecodedSize } = new WestwoodAud(stream);
    const headerBytes = hasDecodedSize ? 12 : 8;
    const codec = header.codec === WestwoodAud.Codec.IMA ? 'ima' : 'westwood';
    return {
      sampleRate: header.sampleRate,
      channels: header.numChannels,
      codec,
      headerBytes,
      dataEnd: headerBytes + header.lenData,
    };
  });
}

function valuesIn(
  { codec, channels }: AudHeader,
  size: number,
  { lenBody, lenDecoded }: WestwoodAud.ChunkHeader,
): number {
  // Commands cannot be counted without running them, so a chunk of them that is cut short is left out.
  if (codec === 'westwood')
    return size === lenBody ? Math.min(lenDecoded, 64 * size) : lenBody === lenDecoded ? size : 0;
  const held = 2 * (size - (size % channels));
  // The decoded size marks an odd last sample. Where it is further off than that, the codes are the better witness.
  return lenDecoded === 2 * (held - channels) ? held - channels : held;
}

/** Steps through the chunks, up to the end of the data or the first damage. */
export async function readChunks(
  source: ByteSource,
  header: AudHeader & { dataEnd: number },
  options: ReportOptions,
): Promise<Chunk[]> {
  const chunks: Chunk[] = [];
  const scratch = new Uint8Array(Math.min(WINDOW_BYTES, source.size));
  let offset: number = header.headerBytes;
  let firstValue = 0;
  let problem: CrikitError | undefined;
  try {
    while (offset + CHUNK_HEADER_BYTES <= source.size) {
      const start = offset;
      const bytes = await source.read(start, scratch.length, scratch);
      readWithSchema(bytes, { format: FORMAT, offset: start }, (stream) => {
        while (offset + CHUNK_HEADER_BYTES <= start + bytes.length) {
          stream.seek(offset - start);
          const chunk = new WestwoodAud.ChunkHeader(stream);
          offset += CHUNK_HEADER_BYTES;
          const size = Math.min(chunk.lenBody, source.size - offset);
          const valueCount = valuesIn(header, size, chunk);
          if (valueCount > 0) chunks.push({ offset, size, firstValue, valueCount });
          firstValue += valueCount;
          offset += chunk.lenBody;
        }
      });
      checkLimit('the number of chunks', chunks.length, 16 * LIMITS.entries, { format: FORMAT });
    }
  } catch (error) {
    if (!(error instanceof CrikitError) || error.code !== 'malformed') throw error;
    // What follows the data need not be chunks.
    if (offset < header.dataEnd) {
      problem = new CrikitError(
        'malformed',
        `a chunk's ${error.reason.replace(/\d+/g, (value) => hex(Number(value), 8))}, so the audio is cut short there`,
        { format: FORMAT, offset: error.offset },
      );
    }
  }

  const end = Math.max(offset, header.dataEnd);
  if (end > source.size)
    problem ??= new CrikitError('truncated', `the file is cut short: it has ${source.size} of its ${end} bytes`, {
      format: FORMAT,
      offset: source.size,
    });
  if (problem && chunks.length === 0) throw problem;
  if (problem) options.onWarning?.(problem);
  return chunks;
}
