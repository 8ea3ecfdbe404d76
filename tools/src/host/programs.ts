import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The full path of a program on PATH. */
export function findProgram(name: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.flatMap((folder) => [join(folder, name), join(folder, `${name}.exe`)]).find(existsSync);
}

/** Whether a program is on PATH. */
export const hasProgram = (name: string): boolean => findProgram(name) !== undefined;

/** Runs a program and returns its standard output. Throws, with its messages, unless it succeeds. */
export function runProgram(
  program: string,
  args: string[],
  options: { cwd?: string; input?: Uint8Array; env?: NodeJS.ProcessEnv } = {},
): Buffer {
  const { status, stdout, stderr, error } = spawnSync(program, args, { ...options, maxBuffer: 2 ** 30 });
  if (error) throw error;
  if (status !== 0) {
    const messages = `${stdout.subarray(-2000).toString()}${stderr.toString()}`;
    throw new Error(`${[program, ...args].join(' ')} failed with status ${String(status)}:\n${messages}`);
  }
  return stdout;
}

/** Chromium or Chrome, whichever is on PATH. */
export const findChromium = (): string | undefined =>
  ['chromium', 'chromium-browser', 'google-chrome'].map(findProgram).find(Boolean);
