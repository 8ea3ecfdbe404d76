import type { AdxCodec } from '@crikit/adpcm';
import type { AdxCipher } from '@crikit/adx-crypto';
import { type ByteInput, checkLimit, copyBytes, CrikitError, LIMITS, type Loop, readWithSchema } from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import { CriAdx } from '@crikit/parsers/cri_adx';

/** A loop as the header stores it. */
export interface AdxLoop extends Loop {
  /** The silent samples that the encoder put in front to align the start. */
  readonly paddingSamples: number;
  /** The file offset of the frame that holds the first sample. */
  readonly startByte: number;
  /** The file offset just past the frame that holds the last sample. */
  readonly endByte: number;
}

/** An ADX header: all that is needed to decode the file, or to write another like it. */
export interface AdxHeader extends AdxCodec {
  /** Samples a channel, as claimed. The file may hold fewer. */
  readonly sampleCount: number;
  /** The cipher, or null if the file is not encrypted. */
  readonly cipher: AdxCipher | null;
  /** Where the first frame starts. 0x120 makes the file an SFA. */
  readonly audioOffset: number;
  /** For each channel the two samples before the first, newest first. */
  readonly history: readonly number[];
  /** The loop, or null if the header has none or has junk in its place. */
  readonly loop: AdxLoop | null;
  /** The header's `AINF` or `CINF` chunk, from its tag on, if it has one. */
  readonly infoChunk: Uint8Array | null;
}

export const FORMAT = 'adx';
const FIXED_FIELD_BYTES = 0x14;

function loopOf({ loopBlock: block }: CriAdx): AdxLoop | null {
  if (!block?.isUsable) return null;
  return {
    start: block.startSample,
    end: block.endSample,
    paddingSamples: block.numPaddingSamples,
    startByte: block.ofsStart,
    endByte: block.ofsEnd,
  };
}

function infoChunkOf(adx: CriAdx, bytes: Uint8Array): Uint8Array | null {
  const length = (adx.hasLoopBlock ? adx.chunkAfterLoop : adx.chunkInsteadOfLoop)?.lenChunk;
  if (length === undefined) return null;
  const start = adx.ofsLoopBlock + (adx.hasLoopBlock ? 24 : 4);
  return copyBytes(bytes.subarray(start, Math.min(start + 8 + length, adx.ofsCopyright)));
}

const WHERE = { format: FORMAT };

function checkFixedFields(adx: CriAdx, fileSize: number): void {
  if (adx.isAhx) throw new CrikitError('unsupported', 'this is an AHX voice, which @crikit/ahx reads', WHERE);
  checkLimit('sample_rate', adx.sampleRate, LIMITS.sampleRate, { format: FORMAT, offset: 8 });
  if (fileSize < adx.ofsAudio) {
    const reason = `the file ends inside its header, after ${fileSize} of ${adx.ofsAudio} bytes`;
    throw new CrikitError('truncated', reason, { format: FORMAT, offset: fileSize });
  }
}

/** The header at the start of some bytes. */
export function parseHeader(bytes: Uint8Array): AdxHeader {
  return readWithSchema(bytes, WHERE, (stream) => {
    const adx = new CriAdx(stream);
    checkFixedFields(adx, bytes.length);
    return {
      encoding: adx.encoding as AdxHeader['encoding'],
      version: adx.version as AdxHeader['version'],
      channels: adx.numChannels,
      sampleRate: adx.sampleRate,
      sampleCount: adx.numSamples,
      cutoff: adx.cutoff,
      blockBytes: adx.lenBlock,
      bitsPerSample: adx.bitsPerSample,
      cipher: adx.cipher === CriAdx.Cipher.NONE ? null : (adx.cipher as AdxCipher),
      // Reading the copyright is what checks it.
      audioOffset: adx.ofsCopyright + adx.copyright.length,
      history:
        adx.history?.flatMap(({ previous, beforePrevious }) => [previous, beforePrevious]) ??
        Array<number>(2 * adx.numChannels).fill(0),
      loop: loopOf(adx),
      infoChunk: infoChunkOf(adx, bytes),
    };
  });
}

/** Reads and checks the header of an ADX or SFA. */
export async function readAdxHeader(input: ByteInput): Promise<AdxHeader> {
  const source = checkedSource(input);
  const fixed = readWithSchema(await source.read(0, FIXED_FIELD_BYTES), WHERE, (stream) => new CriAdx(stream));
  checkFixedFields(fixed, source.size);
  return parseHeader(await source.read(0, fixed.ofsAudio));
}
