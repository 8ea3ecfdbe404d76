// XORing a masked picture's blocks in turn leaves half of them plain with no key, and the others plain but for the mask's
// complement. Compressed video is nearly random, but for three things: some bytes are commoner than others, some stretches
// are text or repeat, and a picture ends in zero bits. If the revealed blocks show those better than the stored ones, there
// is a mask. A guess at one of its bytes is as good as it makes the hidden blocks show them too.
import { copyBytes } from '@crikit/core';
import { Counts } from './counts.js';
import { BLOCK_BYTES, BODY_START, HEAD_START, LEAST_MASKED_PICTURE } from './mask.js';

/** Random bytes have two equal pairs in a block. So many make it quiet, and no mask leaves as many as the second. */
const [QUIET_PAIRS, UNMASKED_PAIRS] = [12, 60];
/** The natural logarithm of the odds against a quiet block by chance, with a margin. */
const QUIET_ODDS = 6;
/** The share of a quiet block's bytes that are expected to be among its neighbours'. */
const LIKE_NEIGHBOURS = 0.6;
/** A still picture repeats its bytes, and with them any way in which they mislead. */
const MOST_REPEATS = 3;

/** For each last byte of a picture, its odds. The final 1 bit is anywhere in it alike, and x264 may set the lowest as well. */
function endingOdds(zeroShare: number, chanceShare = 0.05): Float64Array {
  const share = (byte: number): number => (byte & -byte) / 128 / 8;
  return new Float64Array(256).map((_odds, byte) => {
    const ending =
      (1 - chanceShare) * (0.7 * share(byte) + (byte % 2) * 0.3 * (share(byte) + share(byte - 1))) + chanceShare / 256;
    return Math.log(256 * (byte === 0 ? zeroShare : (1 - zeroShare) * ending));
  });
}

const tally = new Uint8Array(256);

function equalPairsIn(bytes: Uint8Array, start: number): number {
  let pairs = 0;
  for (let at = start; at < start + BLOCK_BYTES; at++) pairs += tally[bytes[at]]++;
  for (let at = start; at < start + BLOCK_BYTES; at++) tally[bytes[at]] = 0;
  return pairs;
}

const isHidden = (at: number): boolean =>
  at >= BODY_START ? (at & BLOCK_BYTES) === 0 : at >= 0x80 && (at & 0x40) === 0;

/** A payload that is taken to be masked, with each block plain or, if it is hidden, XORed with the mask's complement. */
function reveal(payload: Uint8Array): Uint8Array {
  const bytes = copyBytes(payload);
  for (let at = BODY_START + BLOCK_BYTES; at < bytes.length; at++) bytes[at] ^= bytes[at - BLOCK_BYTES];
  const running = new Uint8Array(BLOCK_BYTES).fill(0xff);
  for (let at = HEAD_START; at < BODY_START; at++) bytes[at] ^= running[at & 31] ^= bytes[at - HEAD_START + BODY_START];
  return bytes;
}

/** What some pictures' payloads tell of a mask. */
export class Evidence {
  /** A picture's headers may reach into its first blocks, so those are counted apart. */
  readonly #head = new Counts();
  readonly #body = new Counts();
  /** What quiet blocks and endings add to {@link scores} and to {@link odds}. */
  readonly #scores = new Float64Array(256 * BLOCK_BYTES);
  #odds = 0;
  /** Endings that look right as they are stored speak against a mask. Others do not speak for one: the codec may be unknown. */
  #storedEndings = 0;
  readonly #seen = new Map<number, number>();

  #isNew(bytes: Uint8Array, start: number, end: number): boolean {
    let hash = start & 31;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    const count = (this.#seen.get(hash >> 2) ?? 0) + 1;
    this.#seen.set(hash >> 2, count);
    return count <= MOST_REPEATS;
  }

  #addRevealed(payload: Uint8Array, bytes: Uint8Array, start: number): void {
    const pairs = equalPairsIn(payload, start);
    const isPlain = pairs >= UNMASKED_PAIRS;
    this.#odds +=
      QUIET_ODDS * (Number(!isPlain && equalPairsIn(bytes, start) >= QUIET_PAIRS) - Number(pairs >= QUIET_PAIRS));
    const { stored, revealed } = start < BODY_START ? this.#head : this.#body;
    for (let at = start; !isPlain && at < start + BLOCK_BYTES; at++) {
      stored[payload[at]]++;
      revealed[bytes[at]]++;
    }
  }

  #addHidden(bytes: Uint8Array, start: number): void {
    const neighbours = [-BLOCK_BYTES, BLOCK_BYTES].map((step) => {
      let at = start + step;
      while (isHidden(at)) at += step;
      return at;
    });
    if (!neighbours.every((at) => at + BLOCK_BYTES <= bytes.length && equalPairsIn(bytes, at) >= QUIET_PAIRS)) {
      const { hidden } = start < BODY_START ? this.#head : this.#body;
      for (let column = 0; column < BLOCK_BYTES; column++) hidden[256 * column + bytes[start + column]]++;
      return;
    }
    const shares = new Float64Array(256).fill((1 - LIKE_NEIGHBOURS) / 256);
    for (const at of neighbours)
      for (const byte of bytes.subarray(at, at + BLOCK_BYTES)) shares[byte] += LIKE_NEIGHBOURS / 2 / BLOCK_BYTES;
    const odds = shares.map((share) => Math.log(256 * share));
    for (let at = start; at < start + BLOCK_BYTES; at++) this.#addByte(bytes, at, odds);
  }

  #addByte(bytes: Uint8Array, at: number, odds: Float64Array): void {
    for (let mask = 0; mask < 256; mask++) this.#scores[256 * (at & 31) + mask] += odds[bytes[at] ^ mask ^ 0xff];
  }

  /** @param endings From {@link ENDINGS}, if this is all of the payload. */
  add(payload: Uint8Array, endings: Float64Array | undefined): void {
    if (payload.length < LEAST_MASKED_PICTURE) return;
    const [bytes, last] = [reveal(payload), payload.length - 1];
    for (let start = HEAD_START; start + BLOCK_BYTES <= last; start += BLOCK_BYTES) {
      if (!this.#isNew(bytes, start, start + BLOCK_BYTES)) continue;
      if (isHidden(start)) this.#addHidden(bytes, start);
      else this.#addRevealed(payload, bytes, start);
    }
    if (!endings || !this.#isNew(bytes, last - 1, last + 1)) return;
    this.#storedEndings += endings[payload[last]];
    if (!isHidden(last)) this.#odds += endings[bytes[last]];
    if (isHidden(last)) this.#addByte(bytes, last, endings);
    if (endings === ENDINGS.vp9 && isHidden(last - 1)) this.#addByte(bytes, last - 1, ENDINGS.vp9NextToLast);
  }

  /** Some muxers mask a payload's padding with it, and that was zeros. */
  addPadding(padded: Uint8Array, size: number): void {
    if (padded.subarray(size).every((byte) => byte === 0)) return;
    const bytes = reveal(padded);
    for (let at = size; at < bytes.length; at++) {
      if (isHidden(at)) this.#addByte(bytes, at, ENDINGS.padding);
      else this.#odds += ENDINGS.padding[bytes[at]];
    }
  }

  /** The natural logarithm of the odds that there is a mask. */
  get odds(): number {
    return this.#odds - Math.max(0, this.#storedEndings) + this.#head.odds + this.#body.odds;
  }

  /** The same for the video's being plain as it is stored, by its zeros and endings, which a mask leaves to chance. */
  get plainOdds(): number {
    return Math.max(0, this.#storedEndings) + this.#body.zeroOdds;
  }

  /** For each column and each byte of the mask there, the logarithm of how much likelier that is than chance. */
  scores(): Float64Array {
    const [head, body] = [this.#head.scores(), this.#body.scores()];
    return this.#scores.map((own, at) => own + head[at] + body[at]);
  }
}

/** The odds of a picture's last byte. VP9 mostly ends in a whole byte of zeros, MPEG at times, and H.264 never should. */
export const ENDINGS = /* @__PURE__ */ (() => ({
  vp9: endingOdds(0.6),
  vp9NextToLast: endingOdds(0.03, 0.5),
  h264: endingOdds(0.01),
  other: endingOdds(0.1),
  padding: endingOdds(0.5, 1),
}))();
