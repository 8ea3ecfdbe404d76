import { type ByteSink, CrikitError } from '@crikit/core';
import { checkSink } from '@crikit/core/internal';
import { notSupported } from '../detect.js';
import { checkCipher, isKeyless } from '../encoding/settings.js';
import type { EncoderSettings, OpenOptions } from '../format.js';
import { checkFacadeOptions } from '../option-rules.js';
import { openTree, type TreeInput } from '../tree/node.js';
import { givenKeys, type KeyedOptions, keyOf } from './keyring.js';

/** Writes an encrypted copy of a sound, without re-encoding it. */
export async function encrypt(
  input: TreeInput,
  sink: ByteSink,
  options: Pick<EncoderSettings, 'cipher'> & OpenOptions & { key: string },
): Promise<void> {
  checkSink(sink);
  checkFacadeOptions(options);
  const node = openTree(input, options);
  const { format, handler } = await node.identify();
  if (!handler.encrypt) throw notSupported('encrypting', format);
  checkCipher(format, options.cipher);
  if (isKeyless(options.cipher)) throw new CrikitError('argument', `cipher ${String(options.cipher)} takes no key`);
  await handler.encrypt(node.source, sink, { ...options, subkey: node.subkey });
}

/** Writes a decrypted copy of a sound, without re-encoding it. With no key, it finds one. */
export async function decrypt(input: TreeInput, sink: ByteSink, options: KeyedOptions = {}): Promise<void> {
  checkSink(sink);
  checkFacadeOptions(options);
  const node = openTree(input, options);
  const { format, handler } = await node.identify();
  if (!handler.decrypt) throw notSupported('decrypting', format);
  const key = (await keyOf(node, options))?.key ?? givenKeys(options).at(0);
  await handler.decrypt(node.source, sink, { ...options, key, subkey: node.subkey });
}
