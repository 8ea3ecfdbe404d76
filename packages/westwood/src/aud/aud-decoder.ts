import { decodeIma, decodeWestwoodChunk, type ImaRounding, type ImaState } from '@crikit/adpcm';
import {
  type Audio,
  type ByteInput,
  type ByteSource,
  createPcmSource,
  CrikitError,
  type Pcm,
  type RangeDecoder,
  readPcm,
  type ReportOptions,
  toSource,
} from '@crikit/core';
import { type AudHeader, type Chunk, FORMAT, readChunks, readHeader } from './aud-reader.js';

/** The options for reading an AUD. */
export interface AudOptions extends ReportOptions {
  /** How IMA ADPCM rounds its steps. The default is `standard`, as in the games. */
  imaRounding?: ImaRounding;
}

/** An opened AUD. */
export interface AudAudio extends Audio {
  /** The header. */
  readonly header: AudHeader;
}

const WINDOW_BYTES = 1 << 17;
/** The most values that one chunk can give. */
const CHUNK_VALUES = 2 * 0xffff;

/** Decodes chunks in order. Each fills the start of `samples`, and may overrun its own count by a byte's worth. */
type ChunkDecoder = (bytes: Uint8Array, chunk: Chunk, samples: Int16Array) => void;

function westwoodDecoder(options: AudOptions): ChunkDecoder {
  let hasWarned = false;
  return (bytes, { offset, firstValue, valueCount }, samples) => {
    const narrow = new Uint8Array(valueCount).fill(0x80);
    const { error } = decodeWestwoodChunk(bytes, narrow);
    for (let at = 0; at < valueCount; at++) samples[at] = (narrow[at] - 0x80) << 8;
    if (!error || hasWarned) return;
    hasWarned = true;
    const where = { format: FORMAT, offset: offset + (error.offset ?? 0) };
    if (firstValue === 0) throw new CrikitError(error.code, error.reason, where);
    options.onWarning?.(
      new CrikitError(error.code, `${error.reason}; the rest of every such chunk is silenced`, where),
    );
  };
}

function createDecoder(
  source: ByteSource,
  { codec, channels }: AudHeader,
  chunks: readonly Chunk[],
  options: AudOptions,
): RangeDecoder {
  return async function* (start, end) {
    // IMA's state runs through the whole file, so a seek decodes from the start.
    const states = Array.from({ length: channels }, (): ImaState => ({ sample: 0, stepIndex: 0 }));
    const settings = { states, rounding: options.imaRounding };
    const decodeChunk: ChunkDecoder =
      codec === 'ima' ? (bytes, _chunk, samples) => decodeIma(bytes, settings, samples) : westwoodDecoder(options);
    const last = chunks[chunks.length - 1];
    const scratch = new Uint8Array(Math.min(WINDOW_BYTES, source.size));
    const samples = new Int16Array(Math.min(2 * CHUNK_VALUES, last.firstValue + last.valueCount) + 4);
    let carried = 0;

    for (let next = 0, first = 0; first < end;) {
      const { offset } = chunks[next];
      const bytes = await source.read(offset, scratch.length, scratch);
      let filled = carried;
      for (
        ;
        next < chunks.length &&
        filled < CHUNK_VALUES &&
        chunks[next].offset + chunks[next].size <= offset + bytes.length;
        next++
      ) {
        const chunk = chunks[next];
        decodeChunk(
          bytes.subarray(chunk.offset - offset, chunk.offset - offset + chunk.size),
          chunk,
          samples.subarray(filled),
        );
        filled += chunk.valueCount;
      }
      const count = Math.floor(filled / channels);
      yield samples.subarray(Math.max(0, start - first) * channels, Math.min(count, end - first) * channels);
      // A chunk of 8-bit stereo may end between the two channels.
      carried = filled % channels;
      samples.copyWithin(0, filled - carried, filled);
      first += count;
    }
  };
}

/** Opens a Westwood AUD for decoding in chunks. */
export async function openAud(input: ByteInput, options: AudOptions = {}): Promise<AudAudio> {
  const source = toSource(input);
  const header = await readHeader(source);
  const chunks = await readChunks(source, header, options);
  const { sampleRate, channels, codec, headerBytes } = header;
  const last = chunks.at(-1);
  const sampleCount = last ? Math.floor((last.firstValue + last.valueCount) / channels) : 0;
  return {
    ...createPcmSource(
      { channels, sampleRate, sampleCount, loop: null },
      createDecoder(source, header, chunks, options),
    ),
    kind: 'audio',
    format: FORMAT,
    cipher: null,
    details: { codec, headerBytes },
    header: { sampleRate, channels, codec, headerBytes },
  };
}

/** Decodes a whole AUD into memory. */
export async function decodeAud(input: ByteInput, options: AudOptions = {}): Promise<Pcm> {
  return readPcm(await openAud(input, options));
}
