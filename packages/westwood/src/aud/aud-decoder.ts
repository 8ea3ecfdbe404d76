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
} from '@crikit/core';
import { checkedSource, checkOptions, oneOf } from '@crikit/core/internal';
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

/** The most values that one chunk can give. */
const CHUNK_VALUES = 2 * 0xffff;

/** Decodes chunks in order. Each fills the start of `samples`, and may overrun its own count by a byte's worth. */
type ChunkDecoder = (chunk: Chunk, samples: Int16Array) => void;

function imaDecoder(channels: number, { imaRounding }: AudOptions): ChunkDecoder {
  const settings = {
    states: Array.from({ length: channels }, (): ImaState => ({ sample: 0, stepIndex: 0 })),
    rounding: imaRounding,
  };
  return ({ body }, samples) => decodeIma(body, settings, samples);
}

function westwoodDecoder(options: AudOptions): ChunkDecoder {
  let [isFirst, hasWarned] = [true, false];
  return ({ offset, body, valueCount }, samples) => {
    const narrow = new Uint8Array(valueCount).fill(0x80);
    const { error } = decodeWestwoodChunk(body, narrow);
    for (let at = 0; at < valueCount; at++) samples[at] = (narrow[at] - 0x80) << 8;
    if (error && !hasWarned) {
      const where = { format: FORMAT, offset: offset + (error.offset ?? 0) };
      if (isFirst) throw new CrikitError(error.code, error.reason, where);
      options.onWarning?.(
        new CrikitError(error.code, `${error.reason}; the rest of every such chunk is silenced`, where),
      );
      hasWarned = true;
    }
    isFirst = false;
  };
}

function createDecoder(
  batches: () => AsyncIterable<Chunk[]>,
  { codec, channels }: AudHeader,
  sampleCount: number,
  options: AudOptions,
): RangeDecoder {
  // IMA's state runs through the whole file, so a seek decodes from the start.
  return async function* (start, end) {
    const decodeChunk = codec === 'ima' ? imaDecoder(channels, options) : westwoodDecoder(options);
    const samples = new Int16Array(Math.min(2 * CHUNK_VALUES, sampleCount * channels) + 8);
    let [first, filled] = [0, 0];
    for await (const chunks of batches()) {
      for (const chunk of chunks) {
        decodeChunk(chunk, samples.subarray(filled));
        filled += chunk.valueCount;
        const count = Math.floor(filled / channels);
        if (filled < CHUNK_VALUES && first + count < end) continue;
        yield samples.subarray(Math.max(0, start - first) * channels, Math.min(count, end - first) * channels);
        if ((first += count) >= end) return;
        // A chunk of 8-bit stereo may end between the two channels.
        samples.copyWithin(0, count * channels, filled);
        filled %= channels;
      }
    }
  };
}

async function countValues(
  source: ByteSource,
  header: AudHeader & { dataEnd: number },
  options: AudOptions,
): Promise<number> {
  let count = 0;
  const onProblem = (problem: CrikitError): void => {
    if (count === 0) throw problem;
    options.onWarning?.(problem);
  };
  for await (const chunks of readChunks(source, header, onProblem))
    for (const { valueCount } of chunks) count += valueCount;
  return count;
}

/** Opens a Westwood AUD for decoding in chunks. */
export async function openAud(input: ByteInput, options: AudOptions = {}): Promise<AudAudio> {
  checkOptions(options, { imaRounding: oneOf('standard', 'multiply') });
  const source = checkedSource(input);
  const header = await readHeader(source);
  const { sampleRate, channels, codec, headerBytes } = header;
  const sampleCount = Math.floor((await countValues(source, header, options)) / channels);
  return {
    ...createPcmSource(
      { channels, sampleRate, sampleCount, loop: null },
      createDecoder(() => readChunks(source, header), header, sampleCount, options),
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
