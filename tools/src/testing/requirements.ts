import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from '@jest/globals';
import { hasProgram } from '../host/programs.js';
import { CORPUS_PATH } from '../host/workspace.js';

/** The path of a corpus file. */
export const corpusPath = (file: string): string => join(CORPUS_PATH, file);

/** The bytes of a corpus file. Call it inside a test: the body of a skipped `describe` still runs. */
export const corpusBytes = (file: string): Uint8Array => new Uint8Array(readFileSync(corpusPath(file)));

/** A `describe` that is skipped, with the reason reported, unless `available`. */
export function describeIf(available: boolean, reason: string, name: string, tests: () => void): void {
  if (available) describe(name, tests);
  else describe.skip(`${name} [skipped: ${reason}]`, tests);
}

/** A `describe` for tests that need the corpus. */
export function describeWithCorpus(name: string, tests: () => void): void {
  describeIf(existsSync(corpusPath('expected.json')), 'no corpus (set CRIKIT_CORPUS)', name, tests);
}

/** A `describe` for tests that need outside programs. */
export function describeWithPrograms(programs: string[], name: string, tests: () => void): void {
  const missing = programs.filter((program) => !hasProgram(program));
  describeIf(missing.length === 0, `${missing.join(' and ')} not on PATH`, name, tests);
}
