import {
  type ByteInput,
  type ByteSink,
  type ByteSource,
  CrikitError,
  plural,
  type TaskOptions,
  toSource,
} from '@crikit/core';
import { walk } from './containers/walk.js';
import { identify, notSupported } from './detect.js';
import type { EncoderSettings, FormatHandler, KeyFinding, OpenOptions } from './format.js';

/** The options of functions that recover a key when none is given. */
export interface KeyedOptions extends OpenOptions {
  /** Gives other sounds of the same game. It is called only if a file's own evidence does not settle its key. */
  keyPool?: () => Promise<readonly ByteInput[]>;
}

/** Every sound in a file's tree of containers. */
export async function soundsIn(input: ByteInput, options: OpenOptions): Promise<ByteSource[]> {
  const sounds: ByteSource[] = [];
  for await (const { source, format, error } of walk(input, { ...options, onWarning: undefined, onNote: undefined })) {
    if (format?.kind === 'audio' && !error) sounds.push(source);
  }
  return sounds;
}

/** The encrypted files that a sound consists of and whose keys can be searched for: itself, or an AIX's layers. */
async function searchableParts(source: ByteSource): Promise<[FormatHandler, ByteSource][]> {
  try {
    const { handler } = await identify(source);
    if (!(await handler.openAudio?.(source, {}))?.cipher) return [];
    if (handler.recoverKeys) return [[handler, source]];
    const parts: [FormatHandler, ByteSource][] = [];
    for (const entry of (await handler.openContainer?.(source, {}))?.entries ?? []) {
      if (entry.source && entry.source.size < source.size) parts.push(...(await searchableParts(entry.source)));
    }
    return parts;
  } catch (error) {
    // A file that does not open is no evidence. Whoever decodes it reports why.
    if (error instanceof CrikitError && error.code !== 'io') return [];
    throw error;
  }
}

/**
 * Recovers keys from ciphertext alone. Sounds that share a key are pooled, and each key is searched for once. Sounds
 * that are not encrypted, or whose cipher cannot be searched, are in no finding.
 */
export async function recoverKeys(sounds: readonly ByteInput[], options: TaskOptions = {}): Promise<KeyFinding[]> {
  const groups = new Map<FormatHandler, { sound: number; source: ByteSource }[]>();
  for (const [sound, input] of sounds.entries()) {
    for (const [handler, source] of await searchableParts(toSource(input))) {
      const group = groups.get(handler) ?? [];
      groups.set(handler, group);
      group.push({ sound, source });
    }
  }

  // ADX goes first: its evidence is the stronger, and AHX voices share its keys.
  const ordered = [...groups].sort(([a], [b]) => Number(!a.recoverKeyFromPlain) - Number(!b.recoverKeyFromPlain));
  const findings: KeyFinding[] = [];
  for (const [handler, group] of ordered) {
    const knownKeys = findings.filter(isUsable).flatMap(({ keys }) => keys);
    const found = await handler.recoverKeys?.(
      group.map(({ source }) => source),
      { ...options, knownKeys },
    );
    for (const finding of found ?? []) {
      findings.push({ ...finding, members: [...new Set(finding.members.map((member) => group[member].sound))] });
    }
  }
  return findings;
}

/** Recovers a key from an encrypted file and the same file unencrypted. */
export async function recoverKeyFromPlain(
  encrypted: ByteInput,
  plain: ByteInput,
  options: TaskOptions = {},
): Promise<KeyFinding> {
  const source = toSource(encrypted);
  const { format, handler } = await identify(source);
  if (!handler.recoverKeyFromPlain) throw notSupported('using known plaintext for', format);
  return handler.recoverKeyFromPlain(source, toSource(plain), options);
}

function isUsable({ verdict }: KeyFinding): boolean {
  return verdict === 'settled' || verdict === 'several';
}

/** A finding's best key. It is reported, with a warning if others fit too; if the finding is of no use, this throws. */
export function chooseKey(finding: KeyFinding, options: TaskOptions = {}): string {
  const { cipher, keys, fitCount, verdict } = finding;
  const hint = 'Give the key with --key, or pool more files of the same game with `crikit key`.';
  if (!isUsable(finding)) {
    const cause = verdict === 'none' ? 'no key fits it' : `it is too short to tell the key: ${fitCount} or more fit`;
    throw new CrikitError('key', `the audio is encrypted with cipher ${cipher}, and ${cause}`, { hint });
  }
  options.onNote?.(`recovered the cipher ${cipher} key ${keys[0]}`);
  if (verdict === 'several') {
    const reason = `${plural(fitCount, 'key')} fit, and the evidence does not settle which; ${keys[0]} is the likeliest`;
    options.onWarning?.(new CrikitError('key', reason, { hint }));
  }
  return keys[0];
}

/** The key that was given, or else one recovered from the sound. Undefined if it needs none or none can be sought. */
export async function keyFor(source: ByteSource, options: KeyedOptions): Promise<string | undefined> {
  if (options.key !== undefined) return options.key;
  const search = { signal: options.signal };
  let finding = (await recoverKeys([source], search)).at(0);
  if (finding && finding.verdict !== 'settled' && options.keyPool) {
    const pooled = await recoverKeys([source, ...(await options.keyPool())], search);
    finding = pooled.find(({ members }) => members.includes(0));
  }
  return finding && chooseKey(finding, options);
}

/** Writes an encrypted copy of a sound, without re-encoding it. */
export async function encrypt(
  input: ByteInput,
  sink: ByteSink,
  options: Pick<EncoderSettings, 'cipher'> & OpenOptions & { key: string },
): Promise<void> {
  const source = toSource(input);
  const { format, handler } = await identify(source);
  if (!handler.encrypt) throw notSupported('encrypting', format);
  await handler.encrypt(source, sink, options);
}

/** Writes a decrypted copy of a sound, without re-encoding it. With no key, it recovers one. */
export async function decrypt(input: ByteInput, sink: ByteSink, options: KeyedOptions = {}): Promise<void> {
  const source = toSource(input);
  const { format, handler } = await identify(source);
  if (!handler.decrypt) throw notSupported('decrypting', format);
  await handler.decrypt(source, sink, { ...options, key: await keyFor(source, options) });
}
