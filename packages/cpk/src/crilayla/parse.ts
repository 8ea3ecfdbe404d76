// Every distance costs the same, so only the longest copy at each place matters. The cheapest way through the bytes
// is then found from the last place back to the first.
import { DISTANCE_BITS, LAST_FIELD, LENGTH_FIELDS, MAX_DISTANCE, MIN_COPY } from './code.js';

const { floor, imul, max, min } = Math;
const HASH_BITS = 15;
/** Bounds the time on data with few different bytes. */
const MAX_CANDIDATES = 256;
/** A copy this long is followed without looking for a longer one. */
const LONG_ENOUGH = 128;
const LITERAL_BITS = 9;
/** The longest copy whose length takes two fields, and three. Up to the first, every length is tried. */
const [SHORT_COPY, MEDIUM_COPY] = [12, 43];

/** The step to take at each place: a copy of this length and distance, or with a length of 1 a literal. */
export interface Steps {
  lengths: Int32Array;
  distances: Uint16Array;
}

function copyBits(length: number): number {
  let [bits, rest] = [1 + DISTANCE_BITS, length - MIN_COPY];
  for (let field = 0; field < LAST_FIELD; field++) {
    bits += LENGTH_FIELDS[field];
    if ((rest -= (1 << LENGTH_FIELDS[field]) - 1) < 0) return bits;
  }
  return bits + 8 * (1 + floor(rest / 255));
}

function longestCopies(bytes: Uint8Array, start: number): Steps {
  const [lengths, distances] = [new Int32Array(bytes.length), new Uint16Array(bytes.length)];
  const latest = new Int32Array(1 << HASH_BITS).fill(-1);
  const earlier = new Int32Array(bytes.length);
  let [length, distance] = [0, 0];
  for (let at = 0; at + MIN_COPY <= bytes.length; at++) {
    const hash = imul(bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16), 0x9e3779b1) >>> (32 - HASH_BITS);
    earlier[at] = latest[hash];
    latest[hash] = at;
    if (at < start) continue;

    length = max(length - 1, 0);
    const [room, oldest] = [bytes.length - at, max(0, at - MAX_DISTANCE)];
    let tries = MAX_CANDIDATES;
    for (
      let from = earlier[at];
      from >= oldest && tries-- > 0 && length < min(room, LONG_ENOUGH);
      from = earlier[from]
    ) {
      if (at - from < MIN_COPY || bytes[from + length] !== bytes[at + length]) continue;
      let same = 0;
      while (same < room && bytes[from + same] === bytes[at + same]) same++;
      if (same <= length) continue;
      length = same;
      distance = at - from;
    }
    lengths[at] = length;
    distances[at] = distance;
  }
  return { lengths, distances };
}

/** The cheapest steps through `bytes` from `start` on. Copies may reach back before that. */
export function cheapestSteps(bytes: Uint8Array, start: number): Steps {
  const steps = longestCopies(bytes, start);
  const bitsFrom = new Int32Array(bytes.length + 1);
  for (let at = bytes.length - 1; at >= start; at--) {
    const longest = steps.lengths[at];
    let [bestLength, bestBits] = [1, LITERAL_BITS + bitsFrom[at + 1]];
    for (let length = MIN_COPY; length <= longest;) {
      const bits = copyBits(length) + bitsFrom[at + length];
      if (bits <= bestBits) {
        bestBits = bits;
        bestLength = length;
      }
      if (length < SHORT_COPY || length === longest) length++;
      else length = length < MEDIUM_COPY ? min(MEDIUM_COPY, longest) : longest;
    }
    steps.lengths[at] = bestLength;
    bitsFrom[at] = bestBits;
  }
  return steps;
}
