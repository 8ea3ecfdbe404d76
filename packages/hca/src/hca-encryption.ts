import {
  type ByteInput,
  type ByteSink,
  type ByteSource,
  checkLimit,
  checkpoint,
  concatBytes,
  copyBytes,
  copySource,
  CrikitError,
  latin1,
  readWithSchema,
  sliceSource,
  type TaskOptions,
  viewOf,
} from '@crikit/core';
import { checkedSource, checkOptions, writeTo } from '@crikit/core/internal';
import { CriHca } from '@crikit/parsers/cri_hca';
import { seal } from './hca-checksum.js';
import { encryptingTable, inverseOf, keylessTable, plainTable } from './hca-cipher.js';
import { type HcaFrames, type HcaOptions, isIntact, locateFrames, warnOfJoinedFile } from './hca-frames.js';
import { FORMAT } from './hca-header.js';
import { checkKey } from './hca-key-check.js';

const WINDOW_BYTES = 1 << 18;

/** The header's chunks, each as its own bytes. The last takes whatever is left before the checksum. */
function splitChunks(header: Uint8Array): { tag: number; bytes: Uint8Array }[] {
  const body = header.subarray(8, -2);
  return readWithSchema(body, { format: FORMAT, offset: 8 }, (stream) => {
    const chunks = [];
    while (stream.pos < body.length) {
      const start = stream.pos;
      const chunk = body.length - start >= 4 ? new CriHca.Chunk(stream) : null;
      if (!chunk || chunk.isLast) stream.seek(body.length);
      chunks.push({ tag: chunk?.tag ?? 0, bytes: copyBytes(body.subarray(start, stream.pos)) });
    }
    return chunks;
  });
}

/** A header with another cipher. Encrypted files have the top bit set in each letter of their tags. */
function withCipher(header: Uint8Array, cipher: number): Uint8Array {
  const { CIPHER, VOLUME, COMMENT, PADDING } = CriHca.Tag;
  const chunks = [{ tag: 0, bytes: copyBytes(header.subarray(0, 8)) }, ...splitChunks(header)];
  let index = chunks.findIndex(({ tag }) => tag === CIPHER);
  if (index < 0) {
    index = chunks.findIndex(
      ({ tag }, at) => at > 0 && (tag === VOLUME || tag === COMMENT || tag === PADDING || !CriHca.Tag[tag]),
    );
    if (index < 0) index = chunks.length;
    chunks.splice(index, 0, { tag: CIPHER, bytes: latin1('ciph\0\0') });
  }
  viewOf(chunks[index].bytes).setUint16(4, cipher);
  for (const { bytes } of chunks.filter(({ tag }, at) => at === 0 || CriHca.Tag[tag])) {
    bytes.set(bytes.subarray(0, 4).map((letter) => (cipher > 0 && letter > 0 ? letter | 0x80 : letter & 0x7f)));
  }
  const result = concatBytes([...chunks.map(({ bytes }) => bytes), new Uint8Array(2)]);
  checkLimit("the header's size", result.length, 0xffff, { format: FORMAT });
  viewOf(result).setUint16(6, result.length);
  seal(result);
  return result;
}

async function rewrite(
  source: ByteSource,
  frames: HcaFrames,
  cipher: number,
  table: Uint8Array,
  sink: ByteSink,
  options: TaskOptions,
): Promise<void> {
  const { header, count, bytes } = frames;
  const { lenFrame } = header.coding;
  await warnOfJoinedFile(source, frames, 'is copied as it is', options);
  const windowFrames = Math.ceil(WINDOW_BYTES / lenFrame);
  await writeTo(sink, withCipher(header.bytes, cipher));
  for (let first = 0; first < count; first += windowFrames) {
    const stored = await bytes.read(first * lenFrame, windowFrames * lenFrame);
    const converted = stored.map((byte) => table[byte]);
    for (let at = 0; at < stored.length; at += lenFrame) {
      const frame = converted.subarray(at, at + lenFrame);
      seal(frame);
      if (isIntact(stored.subarray(at, at + lenFrame))) continue;
      // A fresh checksum would pass the damage off as audio.
      frame[lenFrame - 1] ^= 1;
      const where = { format: FORMAT, offset: header.bytes.length + first * lenFrame + at };
      options.onWarning?.(
        new CrikitError('malformed', `frame ${first + at / lenFrame} has a bad checksum, and keeps one`, where),
      );
    }
    await writeTo(sink, converted);
    await checkpoint(options, first / count);
  }
  await copySource(sliceSource(source, header.bytes.length + bytes.size), sink);
}

/** Writes a copy of an HCA under cipher 56, without re-encoding it. */
export async function encryptHca(
  input: ByteInput,
  sink: ByteSink,
  options: HcaOptions & TaskOptions & { key: string | bigint },
): Promise<void> {
  checkOptions(options);
  const source = checkedSource(input);
  const frames = await locateFrames(source, options);
  const { cipher } = frames.header;
  if (cipher === 56)
    throw new CrikitError('argument', 'the file is already encrypted, with cipher 56', {
      format: FORMAT,
      hint: 'Decrypt it first.',
    });
  const encrypting = encryptingTable(options.key, options.subkey, options);
  const table = (cipher === 1 ? keylessTable() : plainTable()).map((plain) => encrypting[plain]);
  await rewrite(source, frames, 56, table, sink, options);
}

/** Writes a decrypted copy of an HCA, without re-encoding it. Cipher 1 needs no key. A wrong key is an error. */
export async function decryptHca(
  input: ByteInput,
  sink: ByteSink,
  options: HcaOptions & TaskOptions = {},
): Promise<void> {
  checkOptions(options);
  const source = checkedSource(input);
  const frames = await locateFrames(source, options);
  if (frames.header.cipher === 0) throw new CrikitError('argument', 'the file is not encrypted', { format: FORMAT });
  await rewrite(source, frames, 0, await checkKey(frames, options), sink, options);
}

/** Writes a copy of an HCA that needs no key, under cipher 0 or 1, or marked with 56 though its frames are plain. */
export async function setKeylessCipher(
  source: ByteSource,
  sink: ByteSink,
  cipher: number,
  options: TaskOptions,
): Promise<void> {
  const frames = await locateFrames(source, options);
  const storing = cipher === 1 ? inverseOf(keylessTable()) : plainTable();
  await rewrite(
    source,
    frames,
    cipher,
    (await checkKey(frames, {})).map((plain) => storing[plain]),
    sink,
    options,
  );
}
