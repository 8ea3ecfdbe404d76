import { type ByteSource, CrikitError, hex, readWithSchema } from '@crikit/core';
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
  /** Where its body starts in the file. */
  offset: number;
  /** As much of its body as the file has. */
  body: Uint8Array;
  /** How many samples it gives, of all channels together. */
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

/** The chunks whose bodies end in a window of the file, and what stopped the list if that was damage. */
function chunksIn(
  bytes: Uint8Array,
  start: number,
  isLast: boolean,
  header: AudHeader,
): { chunks: Chunk[]; end: number; damage?: CrikitError } {
  const chunks: Chunk[] = [];
  let at = 0;
  try {
    readWithSchema(bytes, { format: FORMAT, offset: start }, (stream) => {
      while (at + CHUNK_HEADER_BYTES <= bytes.length) {
        stream.seek(at);
        const chunk = new WestwoodAud.ChunkHeader(stream);
        const body = bytes.subarray(stream.pos, stream.pos + chunk.lenBody);
        if (body.length < chunk.lenBody && !isLast) return;
        chunks.push({ offset: start + stream.pos, body, valueCount: valuesIn(header, body.length, chunk) });
        at = stream.pos + chunk.lenBody;
      }
    });
    return { chunks, end: start + at };
  } catch (error) {
    const { reason, offset } = error as CrikitError;
    const inHex = reason.replace(/\d+/g, (value) => hex(Number(value), 8));
    return {
      chunks,
      end: start + at,
      damage: new CrikitError('malformed', `a chunk's ${inHex}, so the audio is cut short there`, {
        format: FORMAT,
        offset,
      }),
    };
  }
}

/**
 * Steps through the chunks, a batch at a time, up to the end of the data or the first damage. A batch is valid until
 * the next is asked for.
 */
export async function* readChunks(
  source: ByteSource,
  header: AudHeader & { dataEnd: number },
  onProblem?: (problem: CrikitError) => void,
): AsyncGenerator<Chunk[], void, void> {
  const scratch = new Uint8Array(Math.min(WINDOW_BYTES, source.size));
  let offset: number = header.headerBytes;
  while (offset + CHUNK_HEADER_BYTES <= source.size) {
    const bytes = await source.read(offset, scratch.length, scratch);
    const { chunks, end, damage } = chunksIn(bytes, offset, offset + bytes.length === source.size, header);
    yield chunks;
    offset = end;
    if (!damage) continue;
    // What follows the data need not be chunks.
    if (offset < header.dataEnd) onProblem?.(damage);
    return;
  }
  const wanted = Math.max(offset, header.dataEnd);
  if (wanted > source.size)
    onProblem?.(
      new CrikitError('truncated', `the file is cut short: it has ${source.size} of its ${wanted} bytes`, {
        format: FORMAT,
        offset: source.size,
      }),
    );
}
