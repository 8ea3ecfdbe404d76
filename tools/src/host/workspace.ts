import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/** A path below the workspace's root. */
export function workspacePath(...parts: string[]): string {
  return join(ROOT, ...parts);
}

/** The built command line. */
export const CLI_PATH = workspacePath('packages/cli/bin/crikit.cjs');

/** Real files and their right answers. They carry no licence, so they live outside the project. */
export const CORPUS_PATH = process.env.CRIKIT_CORPUS ?? workspacePath('../shared/corpus');

/** That corpus, and the one of CRI's later formats, which lies beside it. */
export const CORPUS_PATHS = [CORPUS_PATH, join(CORPUS_PATH, '../corpus-adx2')];
