import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runProgram } from '../host/programs.js';
import { sealHca } from '../synthetic/hca.js';
import { CLI_PATH, CORPUS_PATH } from '../host/workspace.js';

const folder = mkdtempSync(join(tmpdir(), 'crikit-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

export const scratchPath = (name: string): string => join(folder, name);
export const corpusFile = (name: string): string => join(CORPUS_PATH, name);
export const corpusFolder = (name: string): string[] =>
  readdirSync(corpusFile(name)).map((file) => corpusFile(`${name}/${file}`));

export const runCrikit = (...args: string[]): Buffer => runProgram(process.execPath, [CLI_PATH, ...args]);
export const runFfmpeg = (...args: string[]): Buffer =>
  runProgram('ffmpeg', ['-v', 'error', '-nostdin', '-y', ...args]);

/** A scratch file that is made the first time that it is asked for. */
export function made(name: string, make: (path: string) => unknown): string {
  const path = scratchPath(name);
  if (!existsSync(path)) make(path);
  return path;
}

/** 44.1 kHz stereo music, repeated to fill some minutes. */
export function longWav(minutes: number): string {
  return made(`${minutes}.wav`, (path) =>
    runFfmpeg('-stream_loop', '-1', '-i', corpusFile('pcm/music_c.wav'), '-t', String(60 * minutes), path),
  );
}

/** That music as crikit encodes it, in the format that the extension names. */
export function longEncoded(minutes: number, extension: string): string {
  return made(`${minutes}-encoded.${extension}`, (path) =>
    runCrikit('encode', longWav(minutes), '--effort', 'fast', '-o', path),
  );
}

/** A real 44.1 kHz stereo HCA, decrypted so that FFmpeg reads it, with its frames repeated to fill some minutes. */
export function longHca(minutes: number): string {
  return made(`${minutes}.hca`, (path) => {
    runCrikit('decrypt', corpusFile('hca/v200_2ch_44100_c1_loop.hca'), '-o', path);
    const file = readFileSync(path);
    const [headerBytes, frameBytes] = [file.readUInt16BE(6), file.readUInt16BE(0x1c)];
    const frameCount = Math.ceil((minutes * 60 * 44100) / 1024);
    const frames = file.subarray(headerBytes, headerBytes + file.readUInt32BE(0x10) * frameBytes);
    file.writeUInt32BE(frameCount, 0x10);
    writeFileSync(
      path,
      Buffer.concat([sealHca(file.subarray(0, headerBytes)), Buffer.alloc(frameCount * frameBytes, frames)]),
    );
  });
}
