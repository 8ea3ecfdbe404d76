import { type AdxKey, type AdxKeyInput, parseAdxKey } from '@crikit/adx-crypto';
import { describeAdxKey } from '@crikit/adx-crypto/internal';
import {
  type ByteInput,
  type ByteSink,
  type ByteSource,
  checkpoint,
  copyBytes,
  copySource,
  CrikitError,
  sliceSource,
  type TaskOptions,
  withReadAhead,
} from '@crikit/core';
import { checkedSource, checkOptions, writeTo } from '@crikit/core/internal';
import { applyMask, maskOf } from './ahx-frame.js';
import { type AhxHeader, type AhxOptions, type Frame, indexFrames, indexWithKey, readHeader } from './ahx-index.js';
import { FORMAT } from './layer-2.js';

const CIPHER_OFFSET = 0x13;

/** Copies a file with its cipher switched on or off. */
async function rewrite(
  file: ByteSource,
  header: AhxHeader,
  frames: readonly Frame[],
  key: AdxKey | null,
  sink: ByteSink,
  options: TaskOptions,
): Promise<void> {
  const source = withReadAhead(file);
  const start = copyBytes(await source.read(0, header.audioOffset));
  start[CIPHER_OFFSET] = header.isEncrypted ? 0 : 8;
  await writeTo(sink, start);
  let end = start.length;
  for (const { offset, length, shape } of frames) {
    const frame = copyBytes(await source.read(offset, length));
    if (shape) applyMask(frame, shape, maskOf(shape, key));
    else
      options.onWarning?.(
        new CrikitError('malformed', 'a damaged frame is copied as it is', { format: FORMAT, offset }),
      );
    await writeTo(sink, frame);
    await checkpoint(options, (end = offset + length) / file.size);
  }
  await copySource(sliceSource(file, end), sink);
}

/** Writes a copy of an AHX under cipher 8, without re-encoding it. */
export async function encryptAhx(
  input: ByteInput,
  sink: ByteSink,
  options: TaskOptions & { key: AdxKeyInput },
): Promise<void> {
  checkOptions(options);
  const source = checkedSource(input);
  const header = await readHeader(source);
  if (header.isEncrypted)
    throw new CrikitError('argument', 'the file is already encrypted', { format: FORMAT, hint: 'Decrypt it first.' });
  if (typeof options.key === 'string') options.onNote?.(describeAdxKey(options.key, 8));
  await rewrite(source, header, await indexFrames(source, header, null), parseAdxKey(options.key, 8), sink, options);
}

/** Writes a decrypted copy of an AHX, without re-encoding it. A wrong key is an error. */
export async function decryptAhx(input: ByteInput, sink: ByteSink, options: AhxOptions & TaskOptions): Promise<void> {
  checkOptions(options);
  const source = checkedSource(input);
  const header = await readHeader(source);
  if (!header.isEncrypted) throw new CrikitError('argument', 'the file is not encrypted', { format: FORMAT });
  const { frames, key, fault } = await indexWithKey(source, header, options);
  if (fault) throw fault;
  await rewrite(source, header, frames, key, sink, options);
}
