import { concatBytes, type Json } from '@crikit/core';
import { sealHca } from '../synthetic/hca.js';
import type { Seed } from './seeds.js';

/** Gives a whole number below a limit. */
export type Dice = (limit: number) => number;

const pick = <T>(dice: Dice, choices: readonly T[]): T => choices[dice(choices.length)];

function awkwardNumber(dice: Dice, size: number, fileSize: number, old: number): number {
  const top = 2 ** (8 * Math.min(size, 6));
  return pick(dice, [
    0,
    1,
    2,
    3,
    top - 1,
    top - 2,
    top / 2,
    top / 2 - 1,
    fileSize,
    fileSize - 1,
    dice(fileSize),
    old + 1,
    old - 1,
    old * 2,
    old + dice(64),
    dice(top),
  ]);
}

function changeField(dice: Dice, bytes: Uint8Array, { offset, size }: Seed['fields'][number]): Uint8Array {
  const places = [...Array(size).keys()].map((at) => offset + at);
  const lowFirst = dice(2) === 0 ? places : places.toReversed();
  const value = awkwardNumber(
    dice,
    size,
    bytes.length,
    lowFirst.reduceRight((sum, at) => sum * 256 + bytes[at], 0),
  );
  lowFirst.forEach((at, place) => (bytes[at] = Math.floor(value / 256 ** place)));
  return bytes;
}

function mutateOnce(dice: Dice, bytes: Uint8Array, seed: Seed, seeds: readonly Seed[]): Uint8Array {
  const at = dice(2) === 0 ? dice(Math.min(bytes.length, 256)) : dice(bytes.length);
  const length = 1 + dice(64);
  const roll = dice(16);
  if (roll < 8 && seed.fields.length > 0) return changeField(dice, bytes, pick(dice, seed.fields));
  if (roll < 11) return changeField(dice, bytes, { offset: at, size: pick(dice, [1, 1, 2, 4]) });
  if (roll === 11) return bytes.subarray(0, at);
  if (roll === 12) return bytes.fill(pick(dice, [0, 0xff, 0x80]), at, at + length);
  if (roll === 13) return concatBytes([bytes.subarray(0, at), bytes.subarray(at + length)]);
  if (roll === 14) return bytes.copyWithin(dice(bytes.length), at, at + length);
  return concatBytes([bytes.subarray(0, at), pick(dice, seeds).bytes.subarray(0, 16 * length), bytes.subarray(at)]);
}

/** Checksums would turn nearly every changed HCA away at the door. */
function resealHca(bytes: Uint8Array): void {
  const [headerBytes, frameBytes] = [6, 0x1c].map((at) => (bytes[at] << 8) | bytes[at + 1]);
  if (headerBytes < 8 || headerBytes > bytes.length) return;
  sealHca(bytes.subarray(0, headerBytes));
  for (let at = headerBytes; frameBytes >= 4 && at + frameBytes <= bytes.length; at += frameBytes)
    sealHca(bytes.subarray(at, at + frameBytes));
}

/** A seed with a few changes, most of them awkward values in the fields that its schema knows. */
export function mutate(dice: Dice, seed: Seed, seeds: readonly Seed[]): Uint8Array {
  let bytes: Uint8Array = seed.bytes.slice();
  for (let count = 1 + dice(1 + dice(5)); count > 0; count--) bytes = mutateOnce(dice, bytes, seed, seeds);
  if (seed.name.includes('hca') && dice(8) > 0) resealHca(bytes);
  return bytes;
}

const AWKWARD_VALUES: Json[] = [
  null,
  -1,
  0,
  1,
  0.5,
  7,
  2 ** 31,
  2 ** 32 - 1,
  1e30,
  '',
  '..',
  '0xE0',
  'AAAA',
  true,
  [],
  {},
  [{}],
];

/** JSON with one value somewhere in it replaced or removed. */
export function mutateJson(dice: Dice, value: unknown): unknown {
  const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  if (keys.length === 0 || dice(12) === 0) return dice(8) === 0 ? undefined : pick(dice, AWKWARD_VALUES);
  const [key, holder] = [pick(dice, keys), value as Record<string, unknown>];
  holder[key] = mutateJson(dice, holder[key]);
  return holder;
}
