import { dirname, resolve } from 'node:path';
import { CrikitError, plural } from '@crikit/core';
import { partialPathFor } from '@crikit/core/node';
import { checkStaysIn, linkTarget, makeFolder } from '@crikit/core/node/internal';
import type { TreeNode } from 'crikit';
import { isFolder, labelOf, pathOf } from '../files/inputs.js';
import { temporaryFolder } from '../files/temporary.js';
import { fail, printMessage } from '../terminal.js';
import { addressOf } from './addresses.js';
import { fromPlainError, type Job } from './jobs.js';
import type { OutputPlace } from './output-paths.js';
import { runAll } from './pool.js';
import type { Survey } from './sounds.js';

/** A sound, and what is to become of it. */
export interface Conversion extends OutputPlace {
  sound: TreeNode;
  like?: TreeNode;
  /** The id of the sound's format. */
  format?: string;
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

/** The conversions that can go ahead, with their folders made, and the folders that are new. The others are reported. */
function prepare(
  conversions: readonly Conversion[],
  { settingsOf }: BatchOptions,
): { ready: Conversion[]; newFolders: Set<string> } {
  const oldFolders = new Set([...new Set(conversions.map(({ folder }) => folder))].filter(isFolder));
  const inputs = new Map(
    oldFolders.size > 0 ? conversions.map(({ sound }) => [resolve(pathOf(sound)), sound.file]) : [],
  );
  const [made, newFolders] = [new Set<string>(), new Set<string>()];
  const ready = conversions.filter((conversion) => {
    const { sound, folder, path } = conversion;
    try {
      settingsOf(conversion);
      if (oldFolders.has(folder)) {
        if ((inputs.get(resolve(path)) ?? sound) !== sound)
          throw new CrikitError('argument', `its output would overwrite ${labelOf(path)}, which is an input too`);
        checkStaysIn(folder, path);
        linkTarget(path);
      }
      if (!made.has(dirname(path))) for (const one of makeFolder(dirname(path))) newFolders.add(one);
      made.add(dirname(path));
      return true;
    } catch (error) {
      if (!(error instanceof CrikitError)) throw error;
      fail(error, labelOf(sound));
      return false;
    }
  });
  return { ready, newFolders };
}

/** Converts many sounds on a pool of workers. It goes on past failures and sums up. */
export async function runBatch(
  survey: Survey,
  conversions: readonly Conversion[],
  options: BatchOptions,
): Promise<void> {
  const { action, jobs, settingsOf, force, needsScratch } = options;
  const { ready, newFolders } = prepare(conversions, options);
  const scratch = action === 'encode' || needsScratch ? temporaryFolder() : undefined;
  let done = 0;
  await runAll(ready, {
    title: action === 'decode' ? 'Decoding' : 'Encoding',
    jobs,
    jobOf(conversion) {
      const { sound, like, format, path } = conversion;
      const isNew = newFolders.has(dirname(path));
      return {
        action,
        format,
        input: addressOf(sound, action === 'encode'),
        original: like && addressOf(like),
        settings: settingsOf(conversion),
        output: { path, partialPath: partialPathFor(path, isNew), overwrite: force, isNew },
        temporaryFolder: scratch,
      };
    },
    onResult({ sound }, { error }) {
      if (error) fail(fromPlainError(error), labelOf(sound));
      else done++;
    },
  });
  const skipped = survey.skipped > 0 ? `, ${survey.skipped} skipped` : '';
  printMessage(`${action}d ${plural(done, 'sound')}, ${survey.failures + conversions.length - done} failed${skipped}`);
}
