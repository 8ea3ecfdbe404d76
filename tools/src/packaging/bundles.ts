import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

/** Bundles a module for the browser into one minified file, with a project's packages. */
export function bundle(project: string, contents: string, format: 'esm' | 'iife' = 'esm'): { code: string } {
  const stdin = { contents, loader: 'ts', resolveDir: project } as const;
  const { outputFiles } = buildSync({ stdin, format, bundle: true, minify: true, platform: 'browser', write: false });
  return { code: outputFiles[0].text };
}

export function checkSize({ code }: { code: string }, most: number): string {
  const size = gzipSync(code).length;
  assert(size <= most, `${size} bytes gzipped is over ${most}`);
  return `${size} bytes gzipped`;
}
