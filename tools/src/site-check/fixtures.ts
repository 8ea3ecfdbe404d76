import { type ByteSource, toSource } from '@crikit/core';
import { collectBytes, encode, type EncodeOptions, type Loop, pack, type Pcm } from 'crikit';

export const SAMPLE_RATE = 32000;
export const THEME_LOOP: Loop = { start: 8192, end: 56000 };
export const SECRET_KEY = 'site-check';
export const TAG_NAME = '<img src=x onerror=alert(1)>';
export const MANY = 10_000;

/** A swelling tone with an overtone, the same in every channel. */
export function tone(hertz: number, seconds: number, channels = 1, sampleRate = SAMPLE_RATE): Pcm {
  const sampleCount = Math.round(seconds * sampleRate);
  const samples = Int16Array.from({ length: sampleCount * channels }, (_sample, at) => {
    const time = Math.floor(at / channels) / sampleRate;
    const phase = 2 * Math.PI * hertz * time;
    return (9000 + 6000 * Math.sin(7 * time)) * (Math.sin(phase) + 0.3 * Math.sin(3 * phase));
  });
  return { channels, sampleRate, sampleCount, loop: null, samples };
}

export const encoded = (pcm: Pcm, options: EncodeOptions = {}): Promise<Uint8Array> =>
  collectBytes((sink) => encode(pcm, sink, options));

export function packAfs(files: Map<string, Uint8Array>): Promise<Uint8Array> {
  const open = (name: string): ByteSource | null => {
    const bytes = files.get(name);
    return bytes ? toSource(bytes) : null;
  };
  return collectBytes((sink) => pack({ names: [...files.keys()], open }, sink));
}

/** Its entries are, in order: the tag, `a_theme.adx`, `b_secret.adx`, and `c_inner.afs` with `voice.ahx`. */
export async function gameArchive(): Promise<Uint8Array> {
  const voice = await encoded(tone(300, 0.5, 1, 22050), { format: 'ahx' });
  return packAfs(
    new Map([
      [TAG_NAME, new TextEncoder().encode('<script>alert(2)</script>')],
      ['a_theme.adx', await encoded(tone(220, 2, 2), { loop: THEME_LOOP })],
      ['b_secret.adx', await encoded(tone(330, 4), { key: SECRET_KEY })],
      ['c_inner.afs', await packAfs(new Map([['voice.ahx', voice]]))],
    ]),
  );
}

/** An archive of {@link MANY} short sounds, from `se0.adx` on. */
export async function crowdedArchive(): Promise<Uint8Array> {
  const sound = await encoded(tone(440, 0.05));
  return packAfs(new Map(Array.from({ length: MANY }, (_entry, index) => [`se${index}.adx`, sound])));
}
