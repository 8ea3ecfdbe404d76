import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from '@jest/globals';
import { crikit, synthesize, temporaryFolder } from '@crikit/testing';
import { encodeWav } from '@crikit/wav';

export const sound = (length = 20_000, channels = 2, seed = 1) => ({
  channels,
  sampleRate: 44100,
  samples: synthesize(length, channels, seed),
});

export const wavOf = (...shape: Parameters<typeof sound>) => encodeWav(sound(...shape));

/** A new folder with some files in it, and the command line run there. Arguments in a string are split at spaces. */
export function folderWith(files: Record<string, Uint8Array | string> = {}) {
  const cwd = temporaryFolder();
  const write = (name: string, content: Uint8Array | string) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const run = (args: string | string[], input?: Uint8Array, env?: Record<string, string>) =>
    crikit(typeof args === 'string' ? args.split(' ') : args, { cwd, input, env });
  const succeed = (args: string | string[], input?: Uint8Array) => {
    const result = run(args, input);
    expect(result.status === 0 ? '' : result.stderr || result.stdout).toBe('');
    return result;
  };
  return {
    cwd,
    write,
    run,
    succeed,
    json: (args: string | string[]) => JSON.parse(succeed(args).stdout),
    read: (name: string) => new Uint8Array(readFileSync(join(cwd, name))),
    names: (folder = '.') => readdirSync(join(cwd, folder), { recursive: true, encoding: 'utf8' }).sort(),
  };
}
