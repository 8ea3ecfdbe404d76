// Follows each guide as a reader would. Usage: run.ts [--verbose] [part of a guide's name...]
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { detect, verify } from 'crikit';
import { writeFiles } from '../host/write-files.js';
import { workspacePath } from '../host/workspace.js';
import { readBlocks } from './blocks.js';
import { gameFiles } from './game-files.js';
import { runBlock } from './run-block.js';

/** The browser checks follow the first, and the second is for another system. */
const WITHOUT_COMMANDS = ['use-the-playground.md', 'on-windows.md'];

/** The files below a folder, without following links. */
function filesBelow(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return entry.isDirectory() ? filesBelow(path) : entry.isFile() ? [path] : [];
  });
}

/** Throws if a file that should be a sound or a container is not one, or has a problem. */
async function verifyOutput(path: string): Promise<void> {
  if (!/\.(?:adx|afs|ahx|aix|aud|hca|iso|mix|sfa|sfd|usm|wav)$/.test(path)) return;
  const bytes = readFileSync(path);
  if (!(await detect(bytes))) throw new Error(`${path} is of no known format`);
  const problem = (await verify(bytes)).find(({ kind }) => kind === 'problem');
  if (problem) throw new Error(`${path} does not verify: ${problem.message}`);
}

/** Runs a guide's blocks until one fails. Returns how many passed, and the failure. */
async function follow(guide: string, files: Record<string, Uint8Array>): Promise<{ count: number; failure?: string }> {
  const blocks = readBlocks(readFileSync(workspacePath('docs/guides', guide), 'utf8'));
  if (blocks.length === 0 && !WITHOUT_COMMANDS.includes(guide))
    return { count: 0, failure: `${guide}: it has no block to run` };
  const folder = mkdtempSync(join(tmpdir(), 'crikit-guide-'));
  let count = 0;
  try {
    writeFiles(folder, { ...files, 'package.json': '{ "type": "module" }' });
    symlinkSync(workspacePath('node_modules'), join(folder, 'node_modules'), 'junction');
    const seen = new Set(filesBelow(folder));
    for (const block of blocks) {
      runBlock(block, folder);
      for (const path of filesBelow(folder)) {
        if (!seen.has(path)) await verifyOutput(path);
        seen.add(path);
      }
      count++;
    }
    return { count };
  } catch (error) {
    return {
      count,
      failure: `${guide}:${blocks[count].line}: ${error instanceof Error ? error.message : String(error)}`,
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const wanted = process.argv.slice(2).filter((argument) => !argument.startsWith('--'));
const guides = readdirSync(workspacePath('docs/guides')).filter(
  (name) => name.endsWith('.md') && (wanted.length === 0 || wanted.some((part) => name.includes(part))),
);
const files = await gameFiles();
let failed = 0;
for (const guide of guides) {
  const { count, failure } = await follow(guide, files);
  console.log(failure === undefined ? `ok   ${guide} (${count} blocks)` : `FAIL ${failure}`);
  if (failure !== undefined) failed++;
}
console.log(`guides: ${guides.length - failed} passed, ${failed} failed`);
if (failed > 0 || guides.length === 0) process.exitCode = 1;
