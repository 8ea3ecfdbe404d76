import {
  type AdxCipher,
  type AdxKeyInput,
  applyAdxCipher,
  cipherOfKey,
  largestScaleWord,
  parseAdxKey,
} from '@crikit/adx-crypto';
import { describeAdxKey } from '@crikit/adx-crypto/internal';
import {
  type ByteInput,
  type ByteSink,
  checkpoint,
  copyBytes,
  copySource,
  CrikitError,
  hex,
  sliceSource,
  type TaskOptions,
} from '@crikit/core';
import { checkedSource, checkOptions, oneOf, writeTo } from '@crikit/core/internal';
import { type AdxOptions, checkKey, locateFrames } from './adx-checks.js';
import { type AdxFrames, scanBlocks } from './adx-frames.js';
import { withHeader } from './adx-header-writer.js';
import { FORMAT } from './adx-header.js';

const CIPHER_OFFSET = 0x13;

/** The options of {@link encryptAdx}. */
export interface AdxEncryptOptions extends AdxOptions, TaskOptions {
  /** The key. */
  key: AdxKeyInput;
  /** The cipher. By default a numeric key means 9, and any other 8. */
  cipher?: AdxCipher;
}

/** Copies a file with another cipher in its header, and its frames as `convert` leaves them. */
async function rewrite(
  frames: AdxFrames,
  cipher: number,
  convert: (bytes: Uint8Array, firstBlock: number) => void,
  sink: ByteSink,
  options: TaskOptions,
): Promise<void> {
  const { audioOffset, channels } = frames.header;
  const header = copyBytes(await frames.source.read(0, audioOffset));
  header[CIPHER_OFFSET] = cipher;
  await writeTo(sink, header);
  for await (const { frame, bytes } of frames.read(null)) {
    convert(bytes, frame * channels);
    await writeTo(sink, bytes);
    await checkpoint(options, frame / frames.count);
  }
  await copySource(sliceSource(frames.source, audioOffset + frames.bytes.size), sink);
}

/** Writes an encrypted copy of an ADX, without re-encoding it. A version 3 header becomes version 4, as the player needs. */
export async function encryptAdx(input: ByteInput, sink: ByteSink, options: AdxEncryptOptions): Promise<void> {
  checkOptions(options, { cipher: oneOf(8, 9) });
  const frames = await locateFrames(checkedSource(input), options);
  const { header } = frames;
  const { cipher = cipherOfKey(options.key) } = options;
  const key = parseAdxKey(options.key, cipher, options.subkey);
  const where = { format: FORMAT };
  if (header.cipher)
    throw new CrikitError('argument', `the file is already encrypted, with cipher ${header.cipher}`, {
      ...where,
      hint: 'Decrypt it first.',
    });
  const hint = { code: 'encode-with-key' } as const;
  if (header.encoding !== 3)
    throw new CrikitError('unsupported', `players do not know encoding ${header.encoding} with a cipher`, {
      ...where,
      hint,
    });

  const { firstBad } = await scanBlocks(frames, null, largestScaleWord(cipher));
  if (firstBad) {
    const reason = `a scale word is ${hex(firstBad.word)}, and cipher ${cipher} holds up to ${hex(largestScaleWord(cipher))}`;
    throw new CrikitError('limit', reason, { ...where, offset: firstBad.offset, hint });
  }
  if (typeof options.key === 'string') options.onNote?.(describeAdxKey(options.key, cipher, options.subkey));
  if (header.version === 3) options.onNote?.("the header becomes version 4, since CRI's player decrypts nothing older");
  if (header.version === 5) {
    const reason = "the file has version 5, and decoders other than CRI's know encryption only in version 4";
    options.onWarning?.(new CrikitError('unsupported', reason, { ...where, hint }));
  }
  await rewrite(
    header.version === 3 ? await locateFrames(withHeader(frames.source, header, { version: 4 }), {}) : frames,
    cipher,
    (bytes, firstBlock) => applyAdxCipher(bytes, cipher, key, firstBlock, header.blockBytes),
    sink,
    options,
  );
}

/** Writes a decrypted copy of an ADX, without re-encoding it. A wrong key is an error. */
export async function decryptAdx(input: ByteInput, sink: ByteSink, options: AdxOptions & TaskOptions): Promise<void> {
  checkOptions(options);
  const frames = await locateFrames(checkedSource(input), options);
  const { cipher, blockBytes } = frames.header;
  const key = await checkKey(frames, options);
  if (!cipher || !key) throw new CrikitError('argument', 'the file is not encrypted', { format: FORMAT });
  await rewrite(
    frames,
    0,
    (bytes, firstBlock) => applyAdxCipher(bytes, cipher, key, firstBlock, blockBytes),
    sink,
    options,
  );
}
