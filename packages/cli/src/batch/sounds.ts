import { basename, join, resolve } from 'node:path';
import type { ByteSource } from '@crikit/core';
import { fileSource } from '@crikit/core/node';
import { open, walk } from 'crikit';
import { interruptible } from '../files/cleanup.js';
import { filesBelow, isFolder, labelOf, openInput, placeOf } from '../files/inputs.js';
import { attempt, describeError, printError, reportAbout } from '../terminal.js';

/** A sound somewhere in the inputs. */
export interface Sound {
  /** The argument that it was found under. */
  argument: string;
  /** The file on disk, and the index of the sound's entry at each level inside it. */
  path: string;
  indexes: readonly number[];
  /** The names that lead to it: the argument's own, then those of folders, files and entries. */
  names: readonly string[];
  /** How many of the names, from the first on, are those of folders on disk. */
  folderDepth: number;
  label: string;
  subkey: number | undefined;
  source: ByteSource;
}

/** What a search of the inputs found. */
export interface Survey {
  sounds: Sound[];
  /** How many files were not audio, by what they were instead. */
  skipped: Map<string, number>;
  /** How many files or entries could not be read. Each has been reported. */
  failures: number;
}

type Origin = Pick<Sound, 'argument' | 'path' | 'names' | 'label'>;

async function surveyFile(origin: Origin, survey: Survey, claimed: Set<string>): Promise<boolean> {
  const { path, names } = origin;
  const options = {
    ...placeOf(path, (sibling) => claimed.add(resolve(sibling))),
    ...reportAbout(origin.label),
    signal: interruptible,
  };
  for await (const { source, format, error, indexes, subkey, names: inner } of walk(fileSource(path), options)) {
    const label = [origin.label, ...inner].join(' > ');
    if (error) {
      printError(`${label}: ${error.message}`);
      survey.failures++;
    } else if (format?.kind === 'audio') {
      survey.sounds.push({
        ...origin,
        names: [...names, ...inner],
        folderDepth: names.length - 1,
        indexes,
        label,
        source,
        subkey,
      });
    } else if (names.length + indexes.length === 1) {
      // It was asked for by name, so let opening it say what it is instead.
      await open(source);
    } else {
      const kind = format?.label ?? 'unknown format';
      survey.skipped.set(kind, (survey.skipped.get(kind) ?? 0) + 1);
    }
  }
  return true;
}

/**
 * Finds every sound in some files and folders, through containers at any depth.
 *
 * @param copies For an argument that was a pipe and has been read, the path of its copy.
 */
export async function findSounds(
  inputs: readonly string[],
  outputFolder?: string,
  copies = new Map<string, string>(),
): Promise<Survey> {
  const survey: Survey = { sounds: [], skipped: new Map(), failures: 0 };
  const onError = (error: unknown): void => {
    printError(describeError(error));
    survey.failures++;
  };
  // A bank that another file names the waveforms of is reached through that file.
  const claimed = new Set<string>();
  for (const argument of inputs) {
    const name = argument === '-' ? 'stdin' : basename(resolve(argument));
    for (const parts of isFolder(argument) ? filesBelow(argument, outputFolder, onError) : [[]]) {
      const label = parts.length > 0 ? join(argument, ...parts) : labelOf(argument);
      const isRead = await attempt(label, async () => {
        const path = parts.length > 0 ? label : (copies.get(argument) ?? (await openInput(argument)).path);
        return surveyFile({ argument, path, names: [name, ...parts], label }, survey, claimed);
      });
      if (!isRead) survey.failures++;
    }
  }
  return { ...survey, sounds: survey.sounds.filter(({ path }) => !claimed.has(resolve(path))) };
}
