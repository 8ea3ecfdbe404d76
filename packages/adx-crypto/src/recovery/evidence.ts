import { storedBits } from '../cipher.js';
import type { AdxCipher } from '../keys.js';

/** What one encrypted file shows of its key stream: its blocks that are not silent. @internal */
export class AdxKeyEvidence {
  /** The blocks' numbers, counted in file order across channels. */
  readonly blocks: number[] = [];
  /** Their scale words, as stored. */
  readonly words: number[] = [];
  /** The logarithm of how large their codes are. With the scale's, it gives the level of the block's residual. */
  readonly levels: number[] = [];

  /** @param capacity How many blocks to keep. The stream repeats after 32,768, so more than the default add nothing. */
  constructor(
    /** The file's cipher. */
    readonly cipher: AdxCipher,
    /** The file's number of channels. */
    readonly channels: number,
    private readonly capacity = 0x10000,
  ) {}

  /** Takes the file's next blocks, from number `firstBlock` on. Returns whether it wants more. */
  add(bytes: Uint8Array, firstBlock: number, blockBytes = 18): boolean {
    for (let at = 0; at + blockBytes <= bytes.length && this.blocks.length < this.capacity; at += blockBytes) {
      let energy = 0;
      for (let code = at + 2; code < at + blockBytes; code++)
        energy += ((bytes[code] << 24) >> 28) ** 2 + ((bytes[code] << 28) >> 28) ** 2;
      if (energy === 0 || bytes[at] >= 0x80) continue;
      this.blocks.push(firstBlock + at / blockBytes);
      this.words.push(((bytes[at] << 8) | bytes[at + 1]) & storedBits(this.cipher));
      this.levels.push(Math.log(energy) / 2);
    }
    return this.blocks.length < this.capacity;
  }
}
