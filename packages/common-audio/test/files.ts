// Makes the files that the tests read.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@jest/globals';
import { type Audio, readSamples } from '@crikit/core';
import { expectSameSamples, ffmpeg, seededRandom, synthesize, temporaryFolder } from '@crikit/testing';

export interface Sound {
  channels: number;
  sampleRate: number;
  samples: Int16Array;
}

/** Tones with bursts of noise, which make transform coders change their block size. */
export function sound(sampleCount: number, channels = 2, sampleRate = 44100): Sound {
  const random = seededRandom(sampleCount);
  const samples = synthesize(sampleCount, channels).map((sample, at) =>
    at % (9001 * channels) < 300 ? sample + (random() - 0.5) * 12000 : sample,
  );
  return { channels, sampleRate, samples };
}

/** What FFmpeg makes of a sound. `target` is an extension, or `-` for a pipe. */
export function encoded({ channels, sampleRate, samples }: Sound, target: string, flags = '', layout?: string): Buffer {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'raw'), samples);
  const channelFlags = layout ? ['-channel_layout', layout] : ['-ac', `${channels}`];
  const input = ['-f', 's16le', '-ar', `${sampleRate}`, ...channelFlags, '-i', join(folder, 'raw')];
  const path = target === '-' ? target : join(folder, `sound.${target}`);
  const piped = ffmpeg(...input, ...flags.split(' ').filter(Boolean), path);
  return target === '-' ? Buffer.from(piped) : readFileSync(path);
}

/** Reads ranges all at once, and expects the samples that reading the whole gave. */
export async function expectExactRanges(audio: Audio, whole: Int16Array): Promise<void> {
  const { sampleCount, channels } = audio;
  const random = seededRandom(7);
  const starts = [0, 1, sampleCount - 1, ...Array.from({ length: 9 }, () => Math.floor(random() * sampleCount))];
  const ranges = await Promise.all(starts.map((start) => readSamples(audio, start, start + 5000)));
  starts.forEach((start, at) =>
    expectSameSamples(ranges[at], whole.subarray(start * channels, (start + 5000) * channels)),
  );
  expect(whole).toHaveLength(sampleCount * channels);
}

export const join8 = (...parts: (string | ArrayLike<number>)[]): Buffer =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Uint8Array.from(part))));

export const bigEndian = (value: number, bytes = 4): number[] =>
  Array.from({ length: bytes }, (_none, at) => Math.floor(value / 256 ** (bytes - 1 - at)) & 255);

export const littleEndian = (value: number, bytes = 4): number[] => bigEndian(value, bytes).reverse();

export function noise(length: number, seed = 1): Uint8Array {
  const random = seededRandom(seed);
  return new Uint8Array(length).map(() => random() * 256);
}

const syncSafe = (value: number): number[] => [21, 14, 7, 0].map((shift) => (value >> shift) & 127);

/** An ID3v2 tag. Before version 4 it can be stuffed as a whole. */
export function id3v2(version: number, frames: [id: string, body: Uint8Array][], isStuffed = false): Buffer {
  const sizeOf = (size: number) =>
    version === 2 ? bigEndian(size, 3) : [...(version === 3 ? bigEndian(size) : syncSafe(size)), 0, 0];
  const plain = join8(...frames.flatMap(([id, body]) => [id, sizeOf(body.length), body]), new Uint8Array(40));
  const body = isStuffed ? join8(plain.toString('latin1').replaceAll('\xff', '\xff\0')) : plain;
  return join8('ID3', [version, 0, isStuffed ? 0x80 : 0], syncSafe(body.length), body);
}

export const ID3V1 = join8('TAG', 'Title'.padEnd(125, '\0'));

/** An APE tag with a header, around any bytes. */
export function apeTag(body: Uint8Array): Buffer {
  const frame = (flags: number) =>
    join8(
      'APETAGEX',
      littleEndian(2000),
      littleEndian(body.length + 32),
      littleEndian(1),
      [0, 0, 0, flags],
      new Uint8Array(8),
    );
  return join8(frame(0xa0), body, frame(0x80));
}

/** A CRC, bit by bit. */
export function slowCrc(bytes: Uint8Array, bits: number, polynomial: number): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? polynomial << (32 - bits) : 0);
  }
  return crc >>> (32 - bits);
}

/** A mono FLAC of uncompressed frames of varying length, which leave their rate and depth to STREAMINFO. */
export function verbatimFlac(frames: number[][], bits: number, comments: string[] = []): Buffer {
  let position = 0;
  const coded = frames.map((samples) => {
    const number = Buffer.from(String.fromCodePoint(position));
    const header = join8([0xff, 0xf9, 0x70, 0], number, bigEndian(samples.length - 1, 2));
    const stored = samples.flatMap((sample) => bigEndian(sample, Math.ceil(bits / 8)));
    const frame = join8(header, [slowCrc(header, 8, 7), 2], stored);
    position += samples.length;
    return join8(frame, bigEndian(slowCrc(frame, 16, 0x8005), 2));
  });
  const info = join8(
    [0, 16, 255, 255, 0, 0, 0, 0, 0, 0],
    bigEndian(8000 * 4096 + (bits - 1) * 16),
    bigEndian(position),
    new Uint8Array(16),
  );
  const tags = join8(
    littleEndian(0),
    littleEndian(comments.length),
    ...comments.flatMap((text) => [littleEndian(text.length), text]),
  );
  return join8('fLaC', [0, 0, 0, 34], info, [0x84], bigEndian(tags.length, 3), tags, ...coded);
}
