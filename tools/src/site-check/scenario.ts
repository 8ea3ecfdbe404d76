import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encodeWav } from '@crikit/wav';
import { type ByteSource, openContainer, openUnlocked, type Pcm, type PcmInput, readPcm } from 'crikit';
import { writeFiles } from '../host/write-files.js';
import { runProgram } from '../host/programs.js';
import type { Playback, PlaygroundPage } from './playground-page.js';

/** Something that a person does on a freshly loaded page. It throws if the page does not do its part. */
export type Scenario = (playground: PlaygroundPage, archive: Uint8Array) => Promise<void>;

/** The bytes of an entry, given its index at each level. */
export async function entryBytes(archive: Uint8Array, ...indexes: number[]): Promise<Uint8Array> {
  let bytes = archive;
  for (const index of indexes) {
    const source: ByteSource | null = (await openContainer(bytes)).entries[index].source;
    assert.ok(source, `entry ${index} is empty`);
    bytes = await source.read(0, source.size);
  }
  return bytes;
}

export const decoded = async (sound: Uint8Array, key?: string): Promise<Pcm> =>
  readPcm(await openUnlocked(sound, { key }));

/** How far a sound stands above its difference from the one expected, in decibels. */
export function signalToNoise(expected: Pcm, actual: Pcm): number {
  let [signal, noise] = [0, 0];
  expected.samples.forEach((sample, at) => {
    signal += sample ** 2;
    noise += (sample - actual.samples[at]) ** 2;
  });
  return 10 * Math.log10(signal / noise);
}

/** Throws unless what was played is a sound from some sample on, round its loop. */
export function assertPlays({ samples, sampleRate }: Playback, sound: Pcm, from = 0): void {
  const { loop, channels } = sound;
  const placeOf = (at: number): number =>
    loop && at >= loop.end ? loop.start + ((at - loop.start) % (loop.end - loop.start)) : at;
  assert.equal(sampleRate, sound.sampleRate);
  assert.equal(
    samples.findIndex((sample, at) => sample !== sound.samples[channels * placeOf(from + at)]),
    -1,
    'other samples were played',
  );
}

const folder = mkdtempSync(join(tmpdir(), 'crikit-site-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

/** A new folder with some files in it. */
export function folderWith(files: Record<string, Uint8Array>): string {
  const path = mkdtempSync(join(folder, 'files-'));
  writeFiles(path, files);
  return path;
}

/** Audio as FFmpeg writes it to a file, given its flags for the output. */
export async function converted(pcm: PcmInput, flags: string): Promise<Uint8Array> {
  const path = join(folderWith({}), 'out');
  runProgram('ffmpeg', ['-v', 'error', '-i', '-', ...flags.split(' '), path], { input: await encodeWav(pcm) });
  return readFileSync(path);
}
