import { dirname, resolve } from 'node:path';
import { CrikitError, plural } from '@crikit/core';
import { partialPathFor } from '@crikit/core/node';
import { checkStaysIn, makeFolder } from '@crikit/core/node/internal';
import type { TreeNode } from 'crikit';
import { isFolder, labelOf, pathOf } from '../files/inputs.js';
import { temporaryFolder } from '../files/temporary.js';
import { fail, printMessage } from '../terminal.js';
import { addressOf } from './addresses.js';
import { fromPlainError, type Job } from './jobs.js';
import type { OutputPlace } from './output-paths.js';
import { type PlannedJob, runAll } from './pool.js';
import type { Survey } from './sounds.js';

/** A sound, and what is to become of it. */
export interface Conversion extends OutputPlace {
  sound: TreeNode;
  like?: TreeNode;
}

/** What all the jobs of a batch share. */
export interface BatchOptions {
  action: 'decode' | 'encode';
  /** The settings of one conversion. This throws if there can be none, for want of a key. */
  settingsOf: (conversion: Conversion) => Job['settings'];
  /** Whether decoding some of the sounds takes temporary files. */
  needsScratch?: boolean;
  force?: boolean;
  jobs?: number;
}

function plan(
  conversions: readonly Conversion[],
  { action, settingsOf, force, needsScratch }: BatchOptions,
): PlannedJob[] {
  const oldFolders = new Set([...new Set(conversions.map(({ folder }) => folder))].filter(isFolder));
  const inputs = new Map(conversions.map(({ sound }) => [resolve(pathOf(sound)), sound.file]));
  const made = new Set<string>();
  const scratch = action === 'encode' || needsScratch ? temporaryFolder() : undefined;
  return conversions.flatMap((conversion) => {
    const { sound, like, folder, path } = conversion;
    try {
      const settings = settingsOf(conversion);
      if ((inputs.get(resolve(path)) ?? sound) !== sound)
        throw new CrikitError('argument', `its output would overwrite ${labelOf(path)}, which is an input too`);
      if (oldFolders.has(folder)) checkStaysIn(folder, path);
      if (!made.has(dirname(path))) makeFolder(dirname(path));
      made.add(dirname(path));
      const output = { path, partialPath: partialPathFor(path), overwrite: force };
      const original = like && addressOf(like);
      return {
        sound,
        job: {
          action,
          input: addressOf(sound, action === 'encode'),
          original,
          settings,
          output,
          temporaryFolder: scratch,
        },
      };
    } catch (error) {
      if (!(error instanceof CrikitError)) throw error;
      fail(error, labelOf(sound));
      return [];
    }
  });
}

/** Converts many sounds on a pool of workers. It goes on past failures and sums up. */
export async function runBatch(
  survey: Survey,
  conversions: readonly Conversion[],
  options: BatchOptions,
): Promise<void> {
  const { action, jobs } = options;
  let done = 0;
  await runAll(
    plan(conversions, options),
    action === 'decode' ? 'Decoding' : 'Encoding',
    jobs,
    ({ sound }, { error }) => {
      if (error) fail(fromPlainError(error), labelOf(sound));
      else done++;
    },
  );
  const skipped = survey.skipped > 0 ? `, ${survey.skipped} skipped` : '';
  printMessage(`${action}d ${plural(done, 'sound')}, ${survey.failures + conversions.length - done} failed${skipped}`);
}
