import { type ByteSource, CrikitError } from '@crikit/core';
import type { TreeNode } from 'crikit';
import { companionsOf, isClaimed, ownerBeside, type Visit, visitAll } from 'crikit/internal';
import { interruptible } from '../files/cleanup.js';
import { labelOf } from '../files/inputs.js';
import { fail, printSkipped, reportAbout } from '../terminal.js';
import { optimiseLate } from './engine.js';

/** What a search of the inputs found. */
export interface Survey {
  sounds: TreeNode[];
  /** The formats that they have. */
  formats: Set<Visit['format']>;
  /** The keys of masked movies, and for each those movies. */
  masks: Map<string, TreeNode[]>;
  /** How many files were not audio. Each has been named. */
  skipped: number;
  /** How many files or entries could not be read. Each has been reported. */
  failures: number;
}

/** Why a node gives no sound although it should. */
async function faultsOf({ node, format, children, error }: Visit, isAskedFor: boolean): Promise<unknown[]> {
  if (error) return [error];
  // A bank that is nothing without its AWB has failed. One that has some sounds of its own only warns.
  if (children) return children.length === 0 && !node.isFolder ? [...((await node.container()).missing ?? [])] : [];
  if (format?.kind === 'audio' || !(isAskedFor || node.entry?.foreignCodec)) return [];
  return node.identify().then(
    () => [],
    (cause: unknown) => [cause],
  );
}

interface SearchOptions {
  /** Whether a file that crikit does not decode counts all the same. */
  isSound?: (visit: Visit, isAskedFor: boolean) => boolean;
  /** Leaves unsaid what does not bear on keys: the files that are no sounds, and where names are. */
  isQuiet?: boolean;
  /** Called once, as soon as it is clear that there are many. */
  onMany?: () => Promise<void>;
}

const MANY_SOUNDS = 32;
const HUNDREDS = 700;

/** Finds every sound at or below some nodes, through folders and containers. */
export async function findSounds(
  starts: readonly TreeNode[],
  { isSound, isQuiet, onMany }: SearchOptions = {},
): Promise<Survey> {
  const survey: Survey = { sounds: [], formats: new Set(), masks: new Map(), skipped: 0, failures: 0 };
  // An AWB whose waves a bank names is reached through that bank.
  const claimed = new Set<ByteSource>();
  for (const node of starts)
    if ((await node.format().catch(() => null))?.hasCompanions)
      for (const source of await companionsOf(node).catch(() => [])) claimed.add(source);

  for (const start of starts.filter(({ source }) => !claimed.has(source))) {
    const owner = !isQuiet && (await start.format().catch(() => null))?.isBank && (await ownerBeside(start));
    if (owner) reportAbout(labelOf(start)).onNote(`its sounds have only numbers; ${owner} beside it gives their names`);
    const isLeftOut = async (node: TreeNode): Promise<boolean> => node !== start && isClaimed(node);
    for await (const visit of visitAll(start, { signal: interruptible, isLeftOut })) {
      const { node, format, children, warnings, error } = visit;
      if (!error && !children && (format?.kind === 'audio' || isSound?.(visit, node === start))) {
        if (survey.sounds.push(node) === MANY_SOUNDS) await onMany?.();
        if (survey.sounds.length === HUNDREDS) await optimiseLate();
        survey.formats.add(format);
        continue;
      }
      const mask = children && format?.isMovie ? (await node.container()).key : undefined;
      if (mask !== undefined) survey.masks.set(mask, [...(survey.masks.get(mask) ?? []), node]);
      const faults = await faultsOf(visit, node === start);
      const report = reportAbout(labelOf(node));
      for (const warning of warnings) if (!faults.includes(warning)) report.onWarning(warning);
      for (const fault of faults) fail(fault, labelOf(node));
      if (faults.length > 0) survey.failures++;
      else if (!children && !isQuiet) {
        printSkipped(labelOf(node), format);
        survey.skipped++;
      }
    }
  }
  if (survey.sounds.length + survey.failures + (isQuiet ? survey.masks.size : 0) === 0 && starts.length > 0)
    throw new CrikitError('unsupported', `there is no sound in ${starts.map(labelOf).slice(0, 3).join(', ')}`);
  return survey;
}
