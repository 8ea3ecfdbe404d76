// Checks that what was released still works. Usage: npm run check:released
// Beside the corpus lie a program that was written against the release, and folders that its `extract` filled.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runProgram } from '../host/programs.js';
import { CLI_PATH, CORPUS_PATH, workspacePath } from '../host/workspace.js';

const released = join(CORPUS_PATH, '../released');
if (!existsSync(released)) {
  console.error(`There is no ${released}. Set CRIKIT_CORPUS to the corpus beside it.`);
  process.exit(2);
}

const report = runProgram(process.execPath, [join(released, 'program.mjs'), workspacePath(), CORPUS_PATH]);
console.log(`the released program: ${report.toString().trim().split('\n').at(-1) ?? ''}`);

const corpusFiles = readdirSync(CORPUS_PATH, { recursive: true, encoding: 'utf8' });
const folders = readdirSync(released).filter((name) => existsSync(join(released, name, 'crikit.json')));
assert.ok(folders.length > 0, `${released} has no extracted folder`);
for (const name of folders) {
  const original = corpusFiles.find((path) => path.split(/[/\\]/).at(-1) === name) ?? name;
  const packed = runProgram(process.execPath, [CLI_PATH, 'pack', join(released, name), '-o', '-']);
  assert.ok(packed.equals(readFileSync(join(CORPUS_PATH, original))), `${name} packs to other bytes`);
  console.log(`${name} packs to the same bytes`);
}
