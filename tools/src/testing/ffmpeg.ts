import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runProgram } from '../host/programs.js';
import { temporaryFolder } from './command-line.js';

/** Runs FFmpeg quietly and returns its standard output. */
export const ffmpeg = (...args: string[]): Uint8Array =>
  new Uint8Array(runProgram('ffmpeg', ['-v', 'error', '-nostdin', ...args]));

/** The 16-bit samples that FFmpeg gets from a file. */
export function decodeWithFfmpeg(file: Uint8Array, ...inputFlags: string[]): Int16Array {
  const path = join(temporaryFolder(), 'input');
  writeFileSync(path, file);
  return new Int16Array(ffmpeg(...inputFlags, '-i', path, '-f', 's16le', '-').buffer);
}
