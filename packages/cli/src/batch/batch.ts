import { availableParallelism } from 'node:os';
import { dirname } from 'node:path';
import { type ByteSource, plural } from '@crikit/core';
import { partialPathFor } from '@crikit/core/node';
import { chooseKey, recoverKeys } from 'crikit';
import { interruptible } from '../files/cleanup.js';
import { makeFolder } from '../files/outputs.js';
import { withProgress } from '../progress.js';
import { describeError, printError, printMessage, reportAbout } from '../terminal.js';
import type { Job } from './jobs.js';
import { type PlannedJob, runAll } from './pool.js';
import type { Sound, Survey } from './sounds.js';

/** A sound, and what is to become of it. */
export interface Conversion {
  sound: Sound;
  output: string;
  like?: string;
  /** The file whose key the job needs, if that is encrypted and no key is given. */
  keySource?: ByteSource;
}

/** What all the jobs of a batch share. */
export interface BatchOptions extends Pick<Job, 'action' | 'settings'> {
  force?: boolean;
  jobs?: number;
}

/** Finds each key once. Gives each conversion's key, or null for one that has failed for want of it. */
async function findKeys(conversions: readonly Conversion[]): Promise<Map<Conversion, string | null>> {
  const keyed = conversions.flatMap((conversion) =>
    conversion.keySource ? [{ conversion, source: conversion.keySource }] : [],
  );
  const findings = await withProgress('Finding keys', (onProgress) =>
    recoverKeys(
      keyed.map(({ source }) => source),
      { signal: interruptible, onProgress },
    ),
  );
  const keys = new Map<Conversion, string | null>();
  for (const finding of findings) {
    const members = finding.members.map((member) => keyed[member].conversion);
    const others = members.length > 1 ? ` and ${plural(members.length - 1, 'other')}` : '';
    let key: string | null = null;
    try {
      key = chooseKey(finding, reportAbout(members[0].sound.label + others));
    } catch (error) {
      for (const { sound } of members) printError(`${sound.label}: ${describeError(error)}`);
    }
    for (const member of members) keys.set(member, key);
  }
  return keys;
}

function summarize(verb: string, done: number, failed: number, skipped: Survey['skipped']): string {
  const count = [...skipped.values()].reduce((sum, one) => sum + one, 0);
  const kinds = [...skipped].map(([kind, one]) => `${one} ${kind}`).join(', ');
  return `${verb} ${plural(done, 'sound')}, ${failed} failed${count > 0 ? `, ${count} skipped (${kinds})` : ''}`;
}

/** Converts many sounds on a pool of workers. It goes on past failures and sums up. */
export async function runBatch(
  survey: Survey,
  conversions: readonly Conversion[],
  options: BatchOptions,
): Promise<void> {
  const { action, settings, force = false, jobs = availableParallelism() } = options;
  const keys = settings.key === undefined ? await findKeys(conversions) : new Map<Conversion, string>();
  const planned = conversions.flatMap((conversion): PlannedJob[] => {
    const key = keys.get(conversion);
    if (key === null) return [];
    const { sound, output, like } = conversion;
    const target = { output, partialPath: partialPathFor(output), overwrite: force };
    const job = {
      action,
      path: sound.path,
      indexes: sound.indexes,
      like,
      settings: { ...settings, key: key ?? settings.key },
      ...target,
    };
    return [{ job, size: sound.source.size, label: sound.label }];
  });
  for (const folder of new Set(planned.map(({ job }) => dirname(job.output)))) makeFolder(folder);

  const totalBytes = planned.reduce((sum, { size }) => sum + size, 0);
  let doneBytes = 0;
  let done = 0;
  await withProgress(action === 'decode' ? 'Decoding' : 'Encoding', (onProgress) =>
    runAll(planned, jobs, ({ label, size }, { notes, warnings, error }) => {
      for (const note of new Set(notes)) printMessage(`note: ${label}: ${note}`);
      for (const warning of new Set(warnings)) printMessage(`warning: ${label}: ${warning}`);
      if (error === undefined) done++;
      else printError(`${label}: ${error}`);
      onProgress((doneBytes += size) / totalBytes);
    }),
  );
  printMessage(summarize(`${action}d`, done, survey.failures + conversions.length - done, survey.skipped));
}
