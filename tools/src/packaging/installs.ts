// Checks that what a user installs decodes a file.
import assert from 'node:assert/strict';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeFiles } from '../host/write-files.js';
import { runProgram } from '../host/programs.js';
import { CLI_PATH, workspacePath } from '../host/workspace.js';
import { bundle, checkSize } from './bundles.js';
import { runAsUser, type Sandbox } from './sandbox.js';

const SAMPLE = workspacePath('samples/theme.adx');
const MAX_GZIPPED_BYTES = 20_000;

function checkCommand(project: string): void {
  const crikit = (...args: string[]): string => runAsUser(project, join(project, 'node_modules/.bin/crikit'), ...args);
  const expected = runProgram(process.execPath, [CLI_PATH, 'decode', SAMPLE, '-o', '-']);
  crikit('decode', SAMPLE, '-o', 'theme.wav');
  assert(readFileSync(join(project, 'theme.wav')).equals(expected), "the WAV differs from the checkout's");
  // These load what the bundle leaves out: the resampler and the MPEG decoder, and a worker.
  crikit('encode', 'theme.wav', '--rate', '22050', '--channels', '1', '--no-loop', '-o', 'voice.ahx');
  crikit('decode', SAMPLE, 'voice.ahx', '--jobs', '2', '-o', 'batch');
  assert(readFileSync(join(project, 'batch/theme.wav')).equals(expected), 'the WAV from a batch differs');
}

/** The tarballs install together, and their command decodes. */
export function checkTarballInstall(sandbox: Sandbox): void {
  checkCommand(sandbox.withEverything());
}

/** The checkout's last commit installs from a git URL, and its command decodes. */
export function checkGitInstall(sandbox: Sandbox): void {
  const commit = runAsUser(workspacePath(), 'git', 'rev-parse', 'HEAD').trim();
  const url = pathToFileURL(workspacePath()).href.replace(/\/$/, '');
  checkCommand(sandbox.project('from-git', [`git+${url}#${commit}`]));
}

const CONSUMER = `import { type AdxHeader, decodeAdx, readAdxHeader } from '@crikit/adx';

export async function isWhole(bytes: Uint8Array): Promise<boolean> {
  const header: AdxHeader = await readAdxHeader(bytes);
  const samples: Int16Array = (await decodeAdx(bytes)).samples;
  return samples.length === header.sampleCount * header.channels && samples.some((sample) => sample !== 0);
}

// @ts-expect-error This would pass if the types had decayed to any.
export const wrong = (): unknown => decodeAdx(42);
`;

/** Runs a module's `isWhole` on the sample. */
function checkDecodes(project: string, module: string): void {
  copyFileSync(SAMPLE, join(project, 'theme.adx'));
  const script = `console.log(await (await import('${module}')).isWhole(fs.readFileSync('theme.adx')))`;
  const output = runAsUser(
    project,
    process.execPath,
    '--input-type=module',
    '-e',
    `import fs from 'node:fs'; ${script}`,
  );
  assert.equal(output.trim(), 'true');
}

/** A strict TypeScript project compiles and runs against `@crikit/adx` and its own dependencies alone. */
export function checkConsumer(sandbox: Sandbox): void {
  const project = sandbox.withOnly('@crikit/adx');
  const compilerOptions = {
    strict: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
    skipLibCheck: false,
    target: 'es2022',
    module: 'nodenext',
    types: [],
  };
  writeFiles(project, {
    'consumer.ts': CONSUMER,
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['consumer.ts'] }),
  });
  runAsUser(project, process.execPath, workspacePath('node_modules/typescript/bin/tsc'));
  checkDecodes(project, './consumer.js');
}

/** All of `@crikit/adx` bundles for the browser within its budget, and the bundle decodes. */
export function checkBundle(sandbox: Sandbox): string {
  const project = sandbox.withOnly('@crikit/adx');
  const bundled = bundle(project, `${CONSUMER}\nexport * from '@crikit/adx';`);
  writeFiles(project, { 'bundle.js': bundled.code });
  checkDecodes(project, './bundle.js');
  return checkSize(bundled, MAX_GZIPPED_BYTES);
}
