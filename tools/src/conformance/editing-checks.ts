import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { verify } from 'crikit';
import { openPath } from 'crikit/node';
import { CLI_PATH } from '../host/workspace.js';
import type { Expectation } from './expectations.js';
import { sha256 } from './samples.js';

/** Files that no game shipped: stand-ins, and what other people's tools wrote. */
const NOT_FROM_A_GAME = /^made\/|^sfd\/crytools_/;

/** Throws if `verify` finds an error in a whole file that a game shipped. */
export async function checkPlayerAccepts(path: string, { file, key, subkey, truncated }: Expectation): Promise<void> {
  if (truncated || NOT_FROM_A_GAME.test(file)) return;
  const findings = await verify(openPath(path, { subkey }), { key });
  assert.deepEqual(
    findings.filter(({ severity }) => severity === 'error').map(({ message }) => message),
    [],
  );
}

/** Throws unless applying what a container decodes to gives that container. */
export function checkEditing(path: string, { key }: Expectation): void {
  const cwd = mkdtempSync(join(tmpdir(), 'crikit-conformance-'));
  const crikit = (...args: string[]): { status: number | null; stderr: string } =>
    spawnSync(process.execPath, [CLI_PATH, ...args, ...(key === undefined ? [] : ['--key', key])], {
      cwd,
      encoding: 'utf8',
    });
  try {
    const decoded = crikit('decode', path, '-o', 'wavs');
    if (!existsSync(join(cwd, 'wavs'))) {
      assert.match(decoded.stderr, /there is no sound|is missing|is encrypted by the game/);
      mkdirSync(join(cwd, 'wavs'));
    }
    const applied = crikit('apply', path, 'wavs', '-o', basename(path));
    assert.equal(applied.status, 0, applied.stderr);
    const [before, after] = [path, join(cwd, basename(path))].map((one) => sha256(readFileSync(one)));
    assert.equal(after, before, 'applying what it decodes to gives other bytes');
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
