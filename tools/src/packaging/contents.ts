// Checks of what a tarball holds and declares.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { runProgram } from '../host/programs.js';
import { workspacePath } from '../host/workspace.js';
import { readManifest } from './published.js';
import type { Packed } from './sandbox.js';

function importedPackages({ folder, files }: Packed): string[] {
  const specifiers = files
    .filter((file) => /\.([cm]?js|d\.ts)$/.test(file))
    // The command's bundle imports through a function of its loader.
    .map((file) => readFileSync(join(folder, file), 'utf8').replaceAll('importExternal(', 'import('))
    .flatMap((source) => ts.preProcessFile(source, true, true).importedFiles.map(({ fileName }) => fileName))
    .filter((specifier) => !specifier.startsWith('.') && !isBuiltin(specifier));
  return [...new Set(specifiers.flatMap((specifier) => /^(?:@[^/]+\/)?[^/]+/.exec(specifier) ?? []))].sort();
}

/** A package ships its README and licence, and declares exactly the dependencies that its files import. */
export function checkManifest(packed: Packed): void {
  const { manifest, files } = packed;
  for (const file of ['README.md', 'LICENSE']) assert(files.includes(file), `${file} is not in the tarball`);
  assert.equal(manifest.sideEffects, false, 'sideEffects is not false');
  assert(manifest.exports, 'there is no exports field');
  assert.deepEqual(Object.keys(manifest.dependencies ?? {}).sort(), importedPackages(packed));
}

/** An install from git gets the command's bundle with the root's dependencies. */
export function checkRootDependencies(): void {
  assert.deepEqual(
    readManifest(workspacePath()).dependencies,
    readManifest(workspacePath('packages/cli')).dependencies,
  );
}

/** Runs publint, with its warnings as errors. */
export function checkWithPublint({ tarball }: Packed): void {
  runProgram(workspacePath('node_modules/.bin/publint'), ['run', tarball, '--strict']);
}

/** Runs arethetypeswrong. It skips an export with a wildcard, so each module behind one is named. */
export function checkTypes({ tarball, manifest, files }: Packed): void {
  const modules = manifest.exports?.['./*'] ? files.flatMap((file) => /^dist\/(.*)\.js$/.exec(file)?.[1] ?? []) : [];
  const entries = modules.length > 0 ? ['--include-entrypoints', ...modules] : [];
  const args = [tarball, '--ignore-rules', 'cjs-resolves-to-esm', '--no-definitely-typed', ...entries];
  const report = runProgram(workspacePath('node_modules/.bin/attw'), args).toString();
  // It passes a package that has no types at all, which is right only for one that exports no code.
  const exportsCode = Object.keys(manifest.exports ?? {}).some((path) => !/\.(json|ksy)$/.test(path));
  assert(!(exportsCode && report.includes('does not contain types')), 'there are no types');
}
