import type { TaskOptions } from '@crikit/core';
import { checkArgument, checkOptions, instanceOf } from '@crikit/core/internal';
import { largestScaleWord, storedBits } from '../cipher.js';
import { type AdxCipher, type AdxKey, formatAdxKey, keyPrimes } from '../keys.js';
import type { AdxKeyEvidence } from './evidence.js';
import { type Clues, PERIOD, searchKeys } from './key-search.js';
import { fits, FREE_TOOLS_KEY, hasUsualForm, rankKeys, withoutMirrors } from './ranking.js';
import type { Circle } from './sieve.js';

/** The keys that fit a group of files. */
export interface AdxKeyFinding {
  /** The files that they fit, by their place in the list that was searched. */
  readonly members: readonly number[];
  /** The cipher. */
  readonly cipher: AdxCipher;
  /** The keys, likeliest first. Cipher 9 uses 13 bits of each part, so only those are found. */
  readonly keys: readonly AdxKey[];
  /** How many keys fit, counting as one those that give the same stream. If they are too many, a lower bound. */
  readonly fitCount: number;
  /**
   * `settled`: one key fits, or one of a few stands out: it is far the likeliest, it alone can come from a key string, or it is
   * that of CRI's free tools. `several`: a few fit, and they differ
   * slightly. `too-short`: too many fit to choose. `none`: no key with an odd multiplier fits.
   */
  readonly verdict: 'settled' | 'several' | 'too-short' | 'none';
}

const MAX_KEYS = 2048;
/** With more than this the best-ranked key is seldom the true one, unless its form singles it out. */
const MAX_RANKABLE_KEYS = 128;
/** Among this few, a key has the form of a key string by chance once in several hundred times. */
const MAX_KEYS_SETTLED_BY_FORM = 16;
/** Evidence beyond a key's own size, so that no unrelated key is likely to fit. */
const SPARE_BITS = 12;
/** Files that agree in this many bits are taken to share a key. */
const AGREEMENT_BITS = 20;

const circleOf = (cipher: AdxCipher): Circle => ({ size: storedBits(cipher) + 1, arc: largestScaleWord(cipher) + 1 });
const bitsPerClue = ({ size, arc }: Circle): number => Math.log2(size / arc);

function cluesOf({ blocks, words, cipher }: AdxKeyEvidence): [number, number][] {
  return blocks.map((block, at) => [block % PERIOD, words[at] & ~largestScaleWord(cipher)]);
}

/** All keys that fit, or a lower bound on their number if that is too large to list them. */
async function keysFor(
  clues: Clues,
  cipher: AdxCipher,
  circle: Circle,
  options: TaskOptions,
): Promise<AdxKey[] | number> {
  const keyBits = 3 * Math.log2(circle.size) - 1;
  const spareBits = clues.size * bitsPerClue(circle) - keyBits;
  if (circle.arc > 1 ? spareBits < SPARE_BITS : clues.size < 3) {
    return Math.ceil(Math.max(2, 2 ** -spareBits, circle.arc / (clues.size + 1)));
  }
  if (cipher === 8 && spareBits >= SPARE_BITS) {
    const keys = await searchKeys(clues, circle, keyPrimes(), MAX_KEYS, options);
    if (keys.length > 0) return keys;
  }
  const oddNumbers = Array.from({ length: circle.size / 2 }, (_unused, at) => 2 * at + 1);
  return searchKeys(clues, circle, oddNumbers, MAX_KEYS, options);
}

function judge(keys: AdxKey[], cipher: AdxCipher): AdxKeyFinding['verdict'] {
  if (keys.length <= 1) return keys.length === 1 ? 'settled' : 'none';
  if (keys.length > MAX_KEYS) return 'too-short';
  const isSingledOut = cipher === 8 && hasUsualForm(keys[0], 8) && !keys.slice(1).some((key) => hasUsualForm(key, 8));
  if (isSingledOut) return keys.length <= MAX_KEYS_SETTLED_BY_FORM ? 'settled' : 'several';
  return keys.length <= MAX_RANKABLE_KEYS ? 'several' : 'too-short';
}

function toFinding(found: AdxKey[] | number, cipher: AdxCipher, members: number[]): AdxKeyFinding {
  if (typeof found === 'number') return { members, cipher, keys: [], fitCount: found, verdict: 'too-short' };
  return { members, cipher, keys: found, fitCount: found.length, verdict: judge(found, cipher) };
}

/** Adds a file's clues to a group's, if they overlap enough to show that the key is the same. */
function merge(clues: Clues, file: AdxKeyEvidence): boolean {
  const own = cluesOf(file);
  const shared = own.filter(([block]) => clues.has(block));
  const isEnough = shared.length * bitsPerClue(circleOf(file.cipher)) >= AGREEMENT_BITS;
  if (!isEnough || shared.some(([block, arcStart]) => clues.get(block) !== arcStart)) return false;
  for (const [block, arcStart] of own) clues.set(block, arcStart);
  return true;
}

/** Searches for the key of the first of `waiting`, with the help of the others that share it. */
async function searchGroup(
  files: readonly AdxKeyEvidence[],
  waiting: number[],
  options: TaskOptions,
): Promise<AdxKeyFinding> {
  const { cipher } = files[waiting[0]];
  const clues: Clues = new Map(cluesOf(files[waiting[0]]));
  const others = waiting.slice(1).filter((index) => files[index].cipher === cipher);
  const members = new Set([waiting[0], ...others.filter((index) => merge(clues, files[index]))]);
  const found = await keysFor(clues, cipher, circleOf(cipher), options);
  const pooled = (): AdxKeyEvidence[] => [...members].map((index) => files[index]);
  if (cipher === 9 && pooled().every((file) => fits(FREE_TOOLS_KEY, file))) {
    for (const index of others) if (fits(FREE_TOOLS_KEY, files[index])) members.add(index);
    const isOther = (key: AdxKey): boolean => formatAdxKey(key) !== formatAdxKey(FREE_TOOLS_KEY);
    const rivals = typeof found === 'number' ? [] : found.filter(isOther);
    const verdict = clues.size >= AGREEMENT_BITS ? 'settled' : 'several';
    const fitCount = typeof found === 'number' ? found : rivals.length + 1;
    return { members: [...members], cipher, keys: [FREE_TOOLS_KEY, ...rivals], fitCount, verdict };
  }
  if (typeof found === 'number' || found.length > MAX_KEYS) return toFinding(found, cipher, [...members]);

  // Files that are silent where the others sound, or too short to compare, can still be tried against the keys.
  let { keys, isClear } = rankKeys(found, pooled());
  const memberCount = members.size;
  for (const index of others.filter((other) => !members.has(other))) {
    const isTelling = files[index].blocks.length * bitsPerClue(circleOf(cipher)) >= AGREEMENT_BITS;
    const fitting = (isTelling ? keys : keys.slice(0, 1)).filter((key) => fits(key, files[index]));
    if (fitting.length > 0) members.add(index);
    if (fitting.length > 0 && isTelling) keys = fitting;
  }
  if (members.size > memberCount) ({ keys, isClear } = rankKeys(keys, pooled()));
  const finding = toFinding(withoutMirrors(keys, files[waiting[0]]), cipher, [...members]);
  return isClear ? { ...finding, verdict: 'settled' } : finding;
}

/**
 * Recovers keys from ciphertext alone. Files that share a key are pooled, and each is in exactly one finding.
 * @internal
 */
export async function recoverFromEvidence(
  files: readonly AdxKeyEvidence[],
  options: TaskOptions = {},
): Promise<AdxKeyFinding[]> {
  checkArgument('files', files, instanceOf(Array));
  checkOptions(options);
  let waiting = [...files.keys()].sort((a, b) => files[b].blocks.length - files[a].blocks.length);
  const findings: AdxKeyFinding[] = [];
  while (waiting.length > 0) {
    const finding = await searchGroup(files, waiting, options);
    const members = new Set(finding.members);
    waiting = waiting.filter((index) => !members.has(index));
    findings.push(finding);
  }
  return findings;
}

/**
 * Recovers a key from known values of its stream, by block number: the XOR of a scale word and its plain twin.
 * @internal
 */
export async function recoverFromStream(
  values: ReadonlyMap<number, number>,
  cipher: AdxCipher,
  options: TaskOptions = {},
): Promise<AdxKeyFinding> {
  checkOptions(options);
  const clues: Clues = new Map([...values].map(([block, value]) => [block % PERIOD, value & storedBits(cipher)]));
  const found = await keysFor(clues, cipher, { ...circleOf(cipher), arc: 1 }, options);
  const usualFirst = (a: AdxKey, b: AdxKey): number =>
    Number(hasUsualForm(b, cipher)) - Number(hasUsualForm(a, cipher));
  return toFinding(typeof found === 'number' ? found : found.sort(usualFirst), cipher, [0]);
}
