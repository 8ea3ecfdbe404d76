import { type ByteSource, CrikitError, spoolInMemory } from '@crikit/core';
import { notSupported } from '../detect.js';
import { soleKey } from '../encoding/encode.js';
import type { Original } from '../encoding/original.js';
import { checkCipher, type EncodeOptions, isKeyless } from '../encoding/settings.js';
import { firstFit, type FoundKey, givenKeys, isFound, keyOf, settledKey } from '../keys/keyring.js';
import { lockedParts } from '../keys/recovery.js';
import { openTree, type TreeNode } from '../tree/node.js';

/** How the sound that is being replaced is encrypted. */
type Lock = Pick<Original, 'cipher' | 'key' | 'subkey'> & Partial<Pick<Original, 'form'>>;

/** The cipher and the key that a file must have to take a sound's place. */
async function wantedLock(original: Lock, options: EncodeOptions): Promise<{ cipher: number; key: FoundKey } | null> {
  const own = original.cipher;
  const cipher = options.cipher ?? own;
  if (isKeyless(options.cipher)) return null;
  if (cipher === null) {
    if (givenKeys(options).length > 0)
      options.onNote?.('the original is not encrypted, so neither is the output', { code: 'give-cipher' });
    return null;
  }
  const found = own === null ? undefined : await original.key();
  const given = found && cipher === own ? undefined : soleKey(options);
  const chosen = given === undefined ? found : { key: given };
  if (!chosen) throw new CrikitError('key', `cipher ${cipher} needs a key`, { hint: { code: 'give-key' } });
  return { cipher, key: chosen };
}

/** A file that already has a sound's format, under that sound's cipher and key. Its audio is not encoded again. */
export async function adopt(content: TreeNode, original: Lock, options: EncodeOptions): Promise<ByteSource> {
  const { spool = spoolInMemory, signal, onNote } = options;
  const { format, handler } = await content.identify();
  const { subkey } = original;
  checkCipher(format, options.cipher);
  const lock = await wantedLock(original, options);
  const cipher = (await lockedParts(content)).length > 0 ? (await content.audio()).cipher : null;
  let source = (await handler.mend?.(content.source, options)) ?? content.source;
  const inKeylessForm = async (): Promise<ByteSource> =>
    (await handler.withKeylessCipher?.(source, lock ? null : (original.form ?? null), {
      ...options,
      cipher: lock ? 0 : options.cipher,
    })) ?? source;
  const isUnder = async ({ key: text }: FoundKey): Promise<boolean> =>
    isFound(await firstFit(await lockedParts(openTree(source, { subkey })), [text]));
  if (cipher === null && !lock) return inKeylessForm();
  if (cipher === lock?.cipher && (await isUnder(lock.key))) return source;

  const { encrypt, decrypt } = handler;
  if (!encrypt || !decrypt) throw notSupported('changing the cipher of', format);
  const [quiet, wanted] = [{ signal }, lock && settledKey(lock.key)];
  if (cipher !== null) {
    // The file may well be under the game's key, in another cipher or without a bank's subkey.
    const keys = [...givenKeys(options), ...(wanted ? [wanted] : [])];
    const bare = await firstFit(await lockedParts(openTree(source)), keys);
    const own = isFound(bare) ? bare : await keyOf(content, { signal, keys }, true);
    const settings = { ...quiet, key: own && settledKey(own), subkey: own === bare ? undefined : content.subkey };
    source = await spool((sink) => decrypt(source, sink, settings));
  }
  source = await inKeylessForm();
  if (lock && wanted) {
    const settings = { ...quiet, onNote, key: wanted, cipher: lock.cipher as EncodeOptions['cipher'], subkey };
    source = await spool((sink) => encrypt(source, sink, settings));
  }
  onNote?.(
    lock
      ? `stored without encoding, under cipher ${lock.cipher}`
      : 'stored without encoding, and decrypted as the original is',
  );
  return source;
}
