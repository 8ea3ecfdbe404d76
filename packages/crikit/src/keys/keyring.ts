import { CrikitError, plural, type TaskOptions } from '@crikit/core';
import type { KeyFinding, OpenOptions } from '../format.js';
import { openTree, type TreeInput, type TreeNode } from '../tree/node.js';
import { soundsBelow } from '../tree/walk.js';
import { keyFilesFor } from './key-files.js';
import { chooseKey, isUsable, type LockedPart, lockedParts, recoverFromParts } from './recovery.js';

/** The options of functions that find a key when none is given: in a key file, or by recovering it. */
export interface KeyedOptions extends OpenOptions {
  /** Further keys. Each sound takes the one that fits it, and the key of a sound that none fits is recovered. */
  keys?: readonly string[];
  /** Gives other sounds of the same game. It is called only if a file's own evidence does not settle its key. */
  keyPool?: () => Promise<readonly TreeInput[]>;
}

/** The key of an encrypted sound. It is plain data, so that a worker can be sent it. */
export interface FoundKey {
  /** In a spelling that has one reading. */
  readonly key: string;
  /** How many keys fit as well, if the evidence does not settle that this is the one. */
  readonly rivals?: number;
}

export type KeyResult = FoundKey | CrikitError;

/** What is known of a tree's keys. */
interface Memory {
  recovered: Map<TreeNode, KeyResult>;
  /** Keys that are certain, the latest first. A game has few, so each is tried before any search. */
  known: string[];
}

const memories = new WeakMap<TreeNode, Memory>();

export const givenKeys = ({ key, keys = [] }: KeyedOptions): string[] => [
  ...new Set([...(key === undefined ? [] : [key]), ...keys]),
];

/** The first of some keys that opens all of a sound's parts, or else why the first does not. */
export async function firstFit(parts: readonly LockedPart[], keys: readonly string[]): Promise<KeyResult | undefined> {
  let failure: CrikitError | undefined;
  for (const given of keys) {
    try {
      let key = given;
      for (const { handler, source, subkey } of parts) key = (await handler.fitKey?.(source, { key, subkey })) ?? key;
      return { key };
    } catch (error) {
      if (!(error instanceof CrikitError) || error.code === 'io') throw error;
      failure ??= error;
    }
  }
  return failure;
}

export const isFound = (result: KeyResult | undefined): result is FoundKey =>
  result !== undefined && !(result instanceof CrikitError);

/** A key that audio may be encrypted under. A guess that is slightly off would be noise in the game. */
export function settledKey({ key, rivals }: FoundKey): string {
  if (rivals === undefined) return key;
  const reason = `${plural(rivals, 'key')} fit, and the evidence does not settle which, so nothing is written under ${key}, the likeliest`;
  throw new CrikitError('key', reason, { hint: { code: 'pool-keys' } });
}

/** How a keyring tells of the key of some sounds. */
export type KeyReporter = (sounds: readonly TreeNode[]) => TaskOptions;

/** Finds the keys of sounds: among those given, in key files, or from the sounds of their trees. Each is searched for once. */
export class Keyring {
  readonly #memory: Memory;
  readonly #given: string[];

  /** @param roots The trees whose sounds are pooled where a sound's own evidence is too little. */
  constructor(
    private readonly roots: readonly TreeNode[],
    private readonly options: KeyedOptions,
  ) {
    this.#given = givenKeys(options);
    this.#memory = memories.get(roots[0]) ?? { recovered: new Map(), known: [] };
    memories.set(roots[0], this.#memory);
  }

  /** Has a key tried on every sound of the tree from now on. */
  remember(key: string): void {
    this.#memory.known = [...new Set([key, ...this.#memory.known])];
  }

  /** The key of a sound as far as it is known without a search. Undefined if it needs none, or none is known. */
  async known(sound: TreeNode, parts?: LockedPart[]): Promise<FoundKey | undefined> {
    parts ??= await lockedParts(sound);
    const ofMask = parts.length > 0 ? (await sound.owner?.container())?.key : undefined;
    const keys = ofMask === undefined ? this.#memory.known : [ofMask, ...this.#memory.known];
    const fit = parts.length > 0 ? await firstFit(parts, keys) : undefined;
    const result = isFound(fit) ? fit : this.#memory.recovered.get(sound);
    return isFound(result) ? result : undefined;
  }

  /** The key file that opens a sound, with its key, or else the name of the nearest one. */
  async fromKeyFile(sound: TreeNode, parts: LockedPart[]): Promise<{ found?: FoundKey; name?: string }> {
    const files = await keyFilesFor(sound, parts[0].handler.keyFiles ?? []);
    for (const { name, keys } of files) {
      const found = await firstFit(parts, keys);
      if (isFound(found)) return { found, name };
    }
    return { name: files.at(0)?.name };
  }

  readonly #codesKnown = (): string[] => this.#memory.known.filter((key) => /^\d+$/.test(key));

  async #pool(except: ReadonlyMap<TreeNode, unknown>): Promise<LockedPart[][]> {
    const roots = [...((await this.options.keyPool?.()) ?? []).map((input) => openTree(input)), ...this.roots];
    const sounds: TreeNode[] = [];
    for (const root of roots) for (const sound of await soundsBelow(root, this.options)) sounds.push(sound);
    const pool: LockedPart[][] = [];
    for (const sound of sounds) if (!except.has(sound)) pool.push(await lockedParts(sound));
    return pool.filter((parts) => parts.length > 0);
  }

  async #recover(waiting: Map<TreeNode, LockedPart[]>, report: KeyReporter): Promise<void> {
    const { signal, onProgress } = this.options;
    const sounds = [...waiting.keys()];
    let findings = await recoverFromParts([...waiting.values()], { signal, onProgress });
    const pool = findings.some(({ verdict }) => verdict !== 'settled') ? await this.#pool(waiting) : [];
    if (pool.length > 0) findings = await recoverFromParts([...waiting.values(), ...pool], { signal, onProgress });
    // A game's HCA key is its cipher 9 key too, so one that is settled may settle what another search could not.
    const isSettled = ({ verdict }: KeyFinding): number => Number(verdict === 'settled');
    for (const finding of findings.toSorted((a, b) => isSettled(b) - isSettled(a))) {
      const members: TreeNode[] = [];
      for (const sound of finding.members.flatMap((member) => sounds.at(member) ?? [])) {
        const known = isSettled(finding) ? undefined : await firstFit(waiting.get(sound) ?? [], this.#codesKnown());
        if (isFound(known)) this.#memory.recovered.set(sound, known);
        else members.push(sound);
      }
      if (isSettled(finding)) this.remember(finding.keys[0]);
      if (members.length === 0) continue;
      const result = this.#resultOf(finding, report(members));
      for (const member of members) this.#memory.recovered.set(member, result);
    }
  }

  #resultOf(finding: KeyFinding, options: TaskOptions): KeyResult {
    try {
      const key = chooseKey(finding, options);
      if (finding.verdict !== 'settled') return { key, rivals: finding.fitCount };
      return { key };
    } catch (error) {
      if (isUsable(finding) || !(error instanceof CrikitError)) throw error;
      return error;
    }
  }

  /**
   * The key of each of some sounds that needs one, or why it has none. Given keys that fit none of them are a mistake,
   * and are not made up for by a search unless `isLenient`.
   */
  async unlock(sounds: readonly TreeNode[], report: KeyReporter, isLenient = false): Promise<Map<TreeNode, KeyResult>> {
    const results = new Map<TreeNode, KeyResult>();
    const waiting = new Map<TreeNode, LockedPart[]>();
    for (const sound of sounds) {
      const parts = await lockedParts(sound);
      const fit = parts.length > 0 ? await firstFit(parts, this.#given) : undefined;
      if (fit) results.set(sound, fit);
      if (parts.length > 0 && !isFound(fit)) waiting.set(sound, parts);
    }
    if (!isLenient && results.size > 0 && results.size === waiting.size) return results;

    const byNote = new Map<string, TreeNode[]>();
    for (const [sound, parts] of waiting) {
      const file = await this.fromKeyFile(sound, parts);
      const note =
        file.name && (file.found ? `took the key from ${file.name}` : `the key in ${file.name} does not fit`);
      if (note && !byNote.get(note)?.push(sound)) byNote.set(note, [sound]);
      const found = file.found ?? (await this.known(sound, parts));
      if (found) results.set(sound, found);
      if (found) waiting.delete(sound);
    }
    for (const [note, members] of byNote) report(members).onNote?.(note);

    if (waiting.size > 0) await this.#recover(waiting, report);
    for (const [sound, parts] of waiting) {
      const result = this.#memory.recovered.get(sound) ?? results.get(sound);
      if (result && (isFound(result) || !parts.every(({ isSilent }) => isSilent))) results.set(sound, result);
    }
    return results;
  }

  /** The key of one sound. Undefined if it needs none, or none can be sought. Throws if it needs one and has none. */
  async keyOf(sound: TreeNode, isLenient = false): Promise<FoundKey | undefined> {
    const result = (await this.unlock([sound], () => this.options, isLenient)).get(sound);
    if (result instanceof CrikitError) throw result;
    return result;
  }
}

/** The key of a sound, with the rest of its tree as the pool. */
export function keyOf(sound: TreeNode, options: KeyedOptions, isLenient = false): Promise<FoundKey | undefined> {
  return new Keyring([sound.root], { ...options, onProgress: undefined }).keyOf(sound, isLenient);
}

/** Gives the key of a sound that is being replaced, when first asked. Doubt about it is for whoever writes under it to raise. */
export function keyOfOriginal(sound: TreeNode | null, options: KeyedOptions): () => Promise<FoundKey | undefined> {
  let found: Promise<FoundKey | undefined> | undefined;
  return async () => (sound ? (found ??= keyOf(sound, { ...options, onWarning: undefined })) : undefined);
}
