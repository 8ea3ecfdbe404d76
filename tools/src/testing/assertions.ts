import { expect } from '@jest/globals';
import type { ByteSource, CrikitError, ReportOptions } from '@crikit/core';

// Inside jest, each look-up of a global is slow.
const { abs } = Math;

/** Compares long arrays quickly, and says where they first differ. */
export function expectSameSamples(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 0): void {
  expect(actual.length).toBe(expected.length);
  let at = 0;
  while (at < expected.length && abs(actual[at] - expected[at]) <= tolerance) at++;
  if (at < expected.length) expect({ at, value: actual[at] }).toEqual({ at, value: expected[at] });
}

/** Compares two files, and says where they first differ. */
export const expectSameBytes = (actual: Uint8Array, expected: Uint8Array): void => expectSameSamples(actual, expected);

/** A copy of a file with some bytes overwritten. */
export function patched(file: Uint8Array, offset: number, bytes: ArrayLike<number>): Uint8Array {
  const copy = new Uint8Array(file);
  copy.set(bytes, offset);
  return copy;
}

/** All the bytes of a source. */
export const bytesOf = (source: ByteSource): Promise<Uint8Array> => source.read(0, source.size);

/** Runs something with options that collect its warnings, and gives its result and their messages. */
export async function warningsOf<T>(run: (options: ReportOptions) => Promise<T>): Promise<[T, string[]]> {
  const warnings: string[] = [];
  return [await run({ onWarning: ({ message }: CrikitError) => warnings.push(message) }), warnings];
}
