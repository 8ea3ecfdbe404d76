import { encodeIma, encodeWestwoodChunk, type ImaRounding } from '@crikit/adpcm';
import {
  type ByteSink,
  checkEncodable,
  checkLimit,
  checkpoint,
  collectBytes,
  copySource,
  CrikitError,
  type Effort,
  type PcmInput,
  type PcmSource,
  regroup,
  type Spool,
  spoolInMemory,
  type TaskOptions,
  viewOf,
} from '@crikit/core';
import { checkedPcm, checkOptions, oneOf, writeTo } from '@crikit/core/internal';
import { WestwoodAud } from '@crikit/parsers/westwood_aud';
import { type AudHeader, CHUNK_HEADER_BYTES, FORMAT } from './aud-reader.js';

/** The options of the AUD encoder. An opened AUD's `header` will do for the first two. */
export interface AudEncodeOptions extends TaskOptions, Partial<Pick<AudHeader, 'codec' | 'headerBytes'>> {
  /** How hard the IMA encoder searches. The default is `normal`. Westwood's scheme loses only the low 8 bits. */
  effort?: Effort;
  /** The rounding that the decoder will use. The default is `standard`. */
  imaRounding?: ImaRounding;
  /** Where to keep the chunks until their size is known. The default is memory. */
  spool?: Spool;
}

/** The games' own chunks decode to this many bytes. */
const DECODED_CHUNK_BYTES = 2048;
/** The IMA search sees this many chunks at once. */
const BATCH_CHUNKS = 16;

async function writeChunk(sink: ByteSink, body: Uint8Array, decodedBytes: number): Promise<void> {
  await writeTo(sink, Uint8Array.of(body.length, body.length >> 8, decodedBytes, decodedBytes >> 8, 0xaf, 0xde, 0, 0));
  await writeTo(sink, body);
}

async function writeChunks(pcm: PcmSource, sink: ByteSink, options: AudEncodeOptions): Promise<void> {
  const isIma = options.codec !== 'westwood';
  const chunkValues = DECODED_CHUNK_BYTES / (isIma ? 2 : 1);
  const states = Array.from({ length: pcm.channels }, () => ({ sample: 0, stepIndex: 0 }));
  let done = 0;
  for await (const samples of regroup(pcm.chunks({ reuseBuffers: true }), BATCH_CHUNKS * chunkValues)) {
    const codes = isIma
      ? encodeIma(samples, { states, effort: options.effort, rounding: options.imaRounding }).bytes
      : null;
    for (let at = 0; at < samples.length; at += chunkValues) {
      const part = samples.subarray(at, at + chunkValues);
      if (codes) await writeChunk(sink, codes.subarray(at / 2, (at + chunkValues) / 2), 2 * part.length);
      else
        await writeChunk(
          sink,
          encodeWestwoodChunk(new Uint8Array(part.map((sample) => Math.min(255, (sample + 0x8080) >> 8)))),
          part.length,
        );
    }
    await checkpoint(options, (done += samples.length) / (pcm.sampleCount * pcm.channels));
  }
}

/** Encodes audio as a Westwood AUD. */
export async function writeAud(input: PcmInput, sink: ByteSink, options: AudEncodeOptions = {}): Promise<void> {
  checkOptions(options, {
    codec: oneOf('ima', 'westwood'),
    headerBytes: oneOf(8, 12),
    imaRounding: oneOf('standard', 'multiply'),
  });
  const pcm = checkedPcm(input);
  const { channels, sampleRate, sampleCount } = pcm;
  const { codec = 'ima', headerBytes = 12, spool = spoolInMemory } = options;
  const decodedBytes = sampleCount * channels * (codec === 'ima' ? 2 : 1);
  checkEncodable(pcm, FORMAT);
  checkLimit('the sample rate', sampleRate, 0xffff, { format: FORMAT, hint: { code: 'resample', sampleRate: 0xffff } });
  checkLimit('the channel count', channels, 2, { format: FORMAT, hint: { code: 'mix-down', channels: 2 } });
  checkLimit(
    'the decoded size',
    decodedBytes,
    0xffffffff - (decodedBytes / DECODED_CHUNK_BYTES + 1) * CHUNK_HEADER_BYTES,
    { format: FORMAT },
  );
  if (pcm.loop)
    options.onWarning?.(
      new CrikitError('unsupported', 'the format has no place for a loop, so the loop is dropped', {
        format: FORMAT,
        hint: { code: 'drop-loop' },
      }),
    );

  const chunks = await spool((chunkSink) => writeChunks(pcm, chunkSink, options));
  const header = new Uint8Array(headerBytes);
  const view = viewOf(header);
  view.setUint16(0, sampleRate, true);
  view.setUint32(2, chunks.size, true);
  if (headerBytes === 12) view.setUint32(6, decodedBytes, true);
  const { IMA, WESTWOOD } = WestwoodAud.Codec;
  header.set(codec === 'ima' ? [channels + 1, IMA] : [channels - 1, WESTWOOD], headerBytes - 2);
  await writeTo(sink, header);
  await copySource(chunks, sink);
}

/** The bytes of an AUD of some audio. */
export function encodeAud(input: PcmInput, options: AudEncodeOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  return collectBytes((sink) => writeAud(input, sink, options));
}
