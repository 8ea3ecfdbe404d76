// A frame's selections say how many scale factors it has, so under a wrong key it comes out the wrong length. Each frame
// uses one part of the key, so each part can be searched by itself, through all 32,768 values.
import { type AdxKey, type AdxKeyFinding, type AdxKeyInput, keyPrimes, parseAdxKey } from '@crikit/adx-crypto';
import { type ByteInput, checkpoint, CrikitError, type TaskOptions } from '@crikit/core';
import { checkArgument, checkedSource, checkOptions, instanceOf } from '@crikit/core/internal';
import { bandMask, lengthOf } from './ahx-frame.js';
import { indexFrames, readHeader } from './ahx-index.js';
import { FORMAT } from './layer-2.js';

/** The options of {@link recoverAhxKeys}. */
export interface AhxKeySearch extends TaskOptions {
  /** Keys from other files of the same game. Where one of them fits, it is taken. */
  knownKeys?: readonly AdxKeyInput[];
}

/** What is known of one part of a key. */
interface Part {
  values: number[];
  /** The bits that some frame has used. The others make no difference to these files. */
  usedBits: number;
}

interface Group {
  members: number[];
  parts: Part[];
}

/** With this many ways left to decode the files, the first is no better than a guess. */
const MAX_READINGS = 4;
/** A part is one of 1,024 primes by chance once in 32 times. */
const MAX_VALUES_SETTLED_BY_FORM = 4;

const unknownParts = (): Part[] => [1, 2, 3].map(() => ({ values: [...Array(0x8000).keys()], usedBits: 0 }));

async function narrow(input: ByteInput, known: readonly Part[]): Promise<Part[] | null> {
  const source = checkedSource(input);
  const header = await readHeader(source);
  if (!header.isEncrypted) throw new CrikitError('argument', 'the file is not encrypted', { format: FORMAT });
  const parts = known.map((part) => ({ ...part }));
  for (const { shape, length } of await indexFrames(source, header, null)) {
    if (!shape?.keyPart) continue;
    const part = parts[shape.keyPart - 1];
    part.values = part.values.filter((value) => lengthOf(shape, value) === length);
    part.usedBits |= shape.bands.reduce((bits, band) => bits | (bandMask(band, 0x7fff) << (2 * band - 2)), 0);
    if (part.values.length === 0) return null;
  }
  return parts;
}

const product = (numbers: number[]): number => numbers.reduce((all, number) => all * number);

function toFinding({ members, parts }: Group, knownKeys: readonly AdxKey[]): AdxKeyFinding {
  const base = { members, cipher: 8 } as const;
  const known = knownKeys.filter(({ start, multiplier, increment }) =>
    [start, multiplier, increment].every((value, at) => parts[at].values.includes(value)),
  );
  if (known.length > 0)
    return { ...base, keys: known, fitCount: known.length, verdict: known.length === 1 ? 'settled' : 'several' };

  const fitCount = product(parts.map(({ values }) => values.length));
  const isPrime = new Set(keyPrimes());
  const primes = parts.map(({ values }) => values.filter((value) => isPrime.has(value)));
  const isFromString = primes.every((values) => values.length > 0);
  const isSingledOut = parts.every(
    ({ values }, at) => primes[at].length === 1 && values.length <= MAX_VALUES_SETTLED_BY_FORM,
  );
  const readings = product(parts.map(({ values, usedBits }) => new Set(values.map((value) => value & usedBits)).size));
  const verdict = fitCount === 1 || isSingledOut ? 'settled' : readings <= MAX_READINGS ? 'several' : 'too-short';

  const [starts, multipliers, increments] = parts.map(({ values }, at) =>
    [...new Set([...(isFromString ? primes[at] : []), ...values])].slice(0, 4),
  );
  const keys = starts.flatMap((start) =>
    multipliers.flatMap((multiplier) => increments.map((increment) => ({ start, multiplier, increment }))),
  );
  return { ...base, keys: verdict === 'too-short' ? [] : keys, fitCount, verdict };
}

/** Recovers the keys of encrypted AHX files from the lengths of their frames, pooling those that share one. */
export async function recoverAhxKeys(
  inputs: readonly ByteInput[],
  options: AhxKeySearch = {},
): Promise<AdxKeyFinding[]> {
  checkArgument('inputs', inputs, instanceOf(Array));
  checkOptions(options);
  const sources = inputs.map(checkedSource);
  const groups: Group[] = [];
  const findings: AdxKeyFinding[] = [];

  async function join(index: number): Promise<void> {
    for (const known of [...groups, null]) {
      const group = known ?? { members: [], parts: unknownParts() };
      const parts = await narrow(sources[index], group.parts);
      if (!parts) continue;
      group.parts = parts;
      if (group.members.push(index) === 1) groups.push(group);
      return;
    }
    findings.push({ members: [index], cipher: 8, keys: [], fitCount: 0, verdict: 'none' });
  }

  // The longest files go first: the more a group knows, the less likely a file of another game is to slip into it.
  for (const [done, index] of [...sources.keys()].sort((a, b) => sources[b].size - sources[a].size).entries()) {
    await join(index);
    await checkpoint(options, done / sources.length);
  }
  const knownKeys = options.knownKeys?.map((key) => parseAdxKey(key, 8)) ?? [];
  return [...groups.map((group) => toFinding(group, knownKeys)), ...findings];
}
