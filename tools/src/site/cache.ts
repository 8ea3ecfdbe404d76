import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeFiles } from '../host/write-files.js';
import { workspacePath } from '../host/workspace.js';

const STAMP = '.inputs-hash';

/** A file, or every file below a folder. */
export function filesAt(path: string): string[] {
  if (statSync(path).isFile()) return [path];
  const below = readdirSync(path, { recursive: true, encoding: 'utf8' }).map((name) => join(path, name));
  return below.filter((file) => statSync(file).isFile()).sort();
}

/**
 * Empties a folder and fills it again, unless its inputs are as they were the last time.
 *
 * @param inputs Files and folders, from the workspace's root.
 */
export async function refresh(folder: string, inputs: readonly string[], fill: () => Promise<void>): Promise<void> {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap((input) => filesAt(workspacePath(input))))
    hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  const stamp = join(folder, STAMP);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(folder, { recursive: true, force: true });
  await fill();
  writeFiles(folder, { [STAMP]: digest });
}
