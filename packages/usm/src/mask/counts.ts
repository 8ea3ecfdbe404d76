import { BLOCK_BYTES } from './mask.js';

/** A count is taken for chance unless it is so many standard deviations off. */
const SIGNIFICANT = 3.5;

const totalOf = (counts: Float64Array): number => counts.reduce((sum, count) => sum + count, 0);

/** How far counts of bytes are from even, in the standard deviations of chance. */
function spreadOf(counts: Float64Array): number {
  const mean = totalOf(counts) / 256;
  return mean === 0
    ? 0
    : (counts.reduce((sum, count) => sum + (count - mean) ** 2 / mean, 0) - 255) / Math.sqrt(2 * 255);
}

/** The odds that a difference of so many standard deviations gives, with its sign. */
const oddsOf = (deviations: number): number =>
  Math.sign(deviations) * Math.max(0, (deviations ** 2 - SIGNIFICANT ** 2) / 2);

/** How often each byte occurs in some part of the pictures. */
export class Counts {
  /** In the blocks that can be revealed: as they are stored, and revealed. */
  readonly stored = new Float64Array(256);
  readonly revealed = new Float64Array(256);
  /** For each column, in the hidden blocks. */
  readonly hidden = new Float64Array(256 * BLOCK_BYTES);

  /** The natural logarithm of the odds that there is a mask. */
  get odds(): number {
    const [stored, revealed] = [spreadOf(this.stored), spreadOf(this.revealed)];
    const [storedZeros, revealedZeros] = [this.stored, this.revealed].map((counts) =>
      Math.max(counts[0], totalOf(counts) / 256),
    );
    const spread = (revealed - stored) / Math.sqrt(2 * Math.max(1, Math.min(stored, revealed)));
    return oddsOf(spread) + oddsOf((revealedZeros - storedZeros) / Math.sqrt(1 + revealedZeros + storedZeros));
  }

  /** The same for the stored bytes' having more zeros than the revealed ones and than chance. */
  get zeroOdds(): number {
    const least = Math.max(this.revealed[0], totalOf(this.stored) / 256);
    return Math.max(0, oddsOf((this.stored[0] - least) / Math.sqrt(1 + least + this.stored[0])));
  }

  /** For each column and each byte of the mask there, the logarithm of how much likelier that is than chance. */
  scores(): Float64Array {
    const mean = totalOf(this.revealed) / 256;
    // Zero is every codec's commonest byte, so any excess of it is believed.
    const isBelieved = (count: number, byte: number): boolean =>
      (byte === 0 && count > mean) || Math.abs(count - mean) > SIGNIFICANT * Math.sqrt(mean);
    const shares = this.revealed.map((count, byte) => (isBelieved(count, byte) ? count : mean) + 4);
    const total = totalOf(shares);
    const odds = shares.map((share) => Math.log((256 * share) / total));
    return this.hidden.map((_count, at) => {
      const [column, complement] = [at & ~0xff, ~at & 0xff];
      let score = 0;
      for (let byte = 0; byte < 256; byte++) score += this.hidden[column + byte] * odds[byte ^ complement];
      return score;
    });
  }
}
