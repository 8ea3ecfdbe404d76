// Runs the built command under other releases of Node than the one that built it. Usage: npm run check:nodes
// Its stored bytecode can crash a V8 that is almost the same, so an older Node 20 matters as much as the newer ones.
import assert from 'node:assert/strict';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runProgram } from '../host/programs.js';
import { CLI_PATH, workspacePath } from '../host/workspace.js';

const VERSIONS = ['20.18.0', '20.19.0', '22.24.0', '24.24.0'];
const COMMANDS = [
  'encode theme.adx --rate 22050 --key secret -o in/a.adx',
  'encode theme.adx --no-loop -o in/b.ahx',
  'pack in -o a.afs',
  'decode a.afs --jobs 2 -o wavs',
  'apply a.afs wavs --channels 1 --effort fast --jobs 2 -o b.afs',
  'verify b.afs',
];

const folder = mkdtempSync(join(tmpdir(), 'crikit-nodes-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

/** Every file that the commands write under a Node. */
function filesWrittenBy(node: string): Map<string, Buffer> {
  const cwd = mkdtempSync(join(folder, 'run-'));
  copyFileSync(workspacePath('samples/theme.adx'), join(cwd, 'theme.adx'));
  for (const command of COMMANDS) runProgram(node, [CLI_PATH, ...command.split(' ')], { cwd });
  const files = readdirSync(cwd, { recursive: true, encoding: 'utf8' }).filter((name) => name.includes('.'));
  return new Map(files.map((name) => [name, readFileSync(join(cwd, name))]));
}

const expected = filesWrittenBy(process.execPath);
const binaries = `node-${process.platform === 'win32' ? 'win' : process.platform}-${process.arch}`;
for (const version of VERSIONS.filter((other) => `v${other}` !== process.version)) {
  const prefix = join(folder, version);
  runProgram('npm', [
    'install',
    '--prefix',
    prefix,
    '--no-audit',
    '--no-fund',
    '--ignore-scripts',
    `${binaries}@${version}`,
  ]);
  const node = join(prefix, 'node_modules', binaries, 'bin/node');
  assert.equal(runProgram(node, ['--version']).toString().trim(), `v${version}`);
  const written = filesWrittenBy(node);
  for (const [name, bytes] of expected)
    assert.ok(written.get(name)?.equals(bytes), `${name} differs under Node ${version}`);
  console.log(`Node ${version} writes the same ${expected.size} files as ${process.version}`);
}
