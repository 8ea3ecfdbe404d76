import type { HcaKeyFinding } from '../hca-key-recovery.js';
import { type GameKey, hiddenBitsOf, isWhole, tableOf } from './game-keys.js';
import type { LockedFile } from './locked-files.js';

/** A file with fewer frames than this may unpack by chance under another of the keys, if the two are nearly the same. */
const DECISIVE_FRAMES = 8;

/** A key and the files that it opens. */
export interface Group {
  key: GameKey;
  files: LockedFile[];
  /** Null if the key is settled, and otherwise how many others are known to fit. */
  rivals: number | null;
}

/** How a search has ended. */
export interface Outcome {
  groups: readonly Group[];
  /** The files that no settled key opens. A group whose key is in doubt may have some. */
  left: readonly LockedFile[];
  silent: readonly LockedFile[];
  /** The places of the files that have no key or cannot be read. */
  keyless: number[];
  /** Whether more frames would not have been likely to help. */
  hadEnough: (file: LockedFile) => boolean;
}

/** Takes the files that another settled key opens too out of their groups. */
async function takeAmbiguous(settled: readonly Group[]): Promise<LockedFile[]> {
  const ambiguous = new Set<LockedFile>();
  for (const group of settled.length > 1 ? settled : []) {
    for (const file of group.files.filter(({ frameCount }) => frameCount < DECISIVE_FRAMES)) {
      const tables = settled.map(({ key }) => tableOf(key, file.subkey));
      const fitting = await file.openedBy(tables);
      if (new Set(fitting.map((at) => tables[at].join())).size > 1) ambiguous.add(file);
    }
    group.files = group.files.filter((file) => !ambiguous.has(file));
  }
  return [...ambiguous];
}

/** Any key opens a silent file. It goes with the one key of its subkey, or else with the one key of all the files. */
function groupOfSilent(
  { subkey }: LockedFile,
  settled: readonly Group[],
  left: readonly LockedFile[],
): Group | undefined {
  const ofBank = settled.filter(({ files }) => files.some((file) => file.subkey === subkey));
  const choices = ofBank.length > 0 || left.length > 0 ? ofBank : settled;
  if (choices.length !== 1) return undefined;
  const { key } = choices[0];
  return isWhole(key) || key.hiddenBits <= hiddenBitsOf(subkey) ? choices[0] : undefined;
}

const placesOf = (files: readonly LockedFile[]): number[] => files.map(({ index }) => index).sort((a, b) => a - b);

function withoutKey(members: number[], verdict: HcaKeyFinding['verdict']): HcaKeyFinding {
  return { members, cipher: 56, keys: [], fitCount: 0, verdict, isGameKey: false };
}

function withKey({ key, files, rivals }: Group): HcaKeyFinding {
  return {
    members: placesOf(files),
    cipher: 56,
    keys: [String(key.code)],
    fitCount: 1 + (rivals ?? 0),
    verdict: rivals === null ? 'settled' : 'too-short',
    isGameKey: rivals === null && isWhole(key),
  };
}

/** Puts each file into exactly one finding. The settled ones come first. */
export async function toFindings({ groups, left, silent, keyless, hadEnough }: Outcome): Promise<HcaKeyFinding[]> {
  const settled = groups.filter(({ rivals }) => rivals === null);
  const unplaced = new Set([...left, ...(await takeAmbiguous(settled))]);
  for (const file of silent) {
    const group = groupOfSilent(file, settled, left);
    if (group) group.files.push(file);
    else unplaced.add(file);
  }
  const doubtful = groups
    .filter(({ rivals }) => rivals !== null)
    .map((group) => ({ ...group, files: group.files.filter((file) => unplaced.delete(file)) }));
  return [
    ...[...settled, ...doubtful].map(withKey),
    withoutKey(placesOf([...unplaced].filter((file) => !hadEnough(file))), 'too-short'),
    withoutKey(placesOf([...unplaced].filter(hadEnough)), 'none'),
    withoutKey(keyless, 'none'),
  ].filter(({ members }) => members.length > 0);
}
