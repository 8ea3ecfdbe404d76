import assert from 'node:assert/strict';
import { type ByteSource, openContainer, openUnlocked, type Pcm, readPcm } from 'crikit';
import type { PlaygroundPage } from './playground-page.js';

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
