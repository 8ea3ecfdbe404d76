// A mask covers an ADX's even bytes with the key and its odd ones with a constant. ADX bytes are far from random, so the
// odd ones show how the even ones should look. The even columns of the mask depend on every byte of the key.
import { BLOCK_BYTES, BODY_START, soundMasker } from './mask.js';

/** The two kinds of byte are not spread quite alike, since scales lie at even places. So the evidence counts for less. */
const WEIGHT = 0.25;

/** For each column and each byte of the mask there, the logarithm of its odds by some masked payloads. */
export function soundScores(payloads: readonly Uint8Array[]): Float64Array {
  const [plain, hidden] = [new Float64Array(256).fill(4), new Float64Array(256 * BLOCK_BYTES)];
  const unmaskOdd = soundMasker(new Uint8Array(BLOCK_BYTES));
  let total = 4 * 256;
  for (const payload of payloads) {
    const bytes = Uint8Array.from(payload);
    unmaskOdd(bytes);
    for (let at = BODY_START; at + 1 < bytes.length; at += 2, total++) {
      hidden[256 * (at & 31) + bytes[at]]++;
      plain[bytes[at + 1]]++;
    }
  }
  const odds = plain.map((count) => WEIGHT * Math.log((256 * count) / total));
  return hidden.map((_count, at) =>
    odds.reduce((sum, own, byte) => sum + own * hidden[(at & ~0xff) + (byte ^ (at & 0xff))], 0),
  );
}
