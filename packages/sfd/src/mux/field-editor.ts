import { latin1 } from '@crikit/core';
import type { Place } from '@crikit/parsers/internal/cri_sofdec_layout';

/** A field and its number. Undefined leaves the field as it is. */
export type Setting = [place: Place, value: number | undefined];

/** The first bytes of a field that the schema leaves as bytes, as a field of their own. */
export const startOf = (place: Place, bytes: number): Place => ({ ...place, bits: 8 * bytes });

/** Edits a structure in place, at the places that its schema gives. */
export class FieldEditor {
  /** @param isBigEndian The byte order of the numbers that have none of their own. */
  constructor(
    readonly bytes: Uint8Array,
    private readonly isBigEndian: boolean,
  ) {}

  /** The structure that a field holds, or one item of a list. */
  inside({ startBit, bits }: Place, index = 0): FieldEditor {
    const start = startBit + index * bits;
    return new FieldEditor(this.bytes.subarray(start / 8, (start + bits) / 8), this.isBigEndian);
  }

  items(place: Place): FieldEditor[] {
    return Array.from({ length: place.count ?? 1 }, (_unused, index) => this.inside(place, index));
  }

  get(place: Place): number {
    return this.#bitsOf(place).reduceRight((value, [at, mask]) => 2 * value + (this.bytes[at] & mask ? 1 : 0), 0);
  }

  set(...settings: Setting[]): void {
    for (const [place, value] of settings) {
      if (value === undefined) continue;
      this.#bitsOf(place).forEach(([at, mask], power) => {
        this.bytes[at] = Math.floor(value / 2 ** power) % 2 ? this.bytes[at] | mask : this.bytes[at] & ~mask;
      });
    }
  }

  /** Pads the text with spaces. */
  setText(place: Place, text: string): void {
    this.inside(place).bytes.set(latin1(text.padEnd(place.bits / 8)));
  }

  /** The byte and the mask of each bit of a number, from the lowest up. */
  #bitsOf({ startBit, bits, isBigEndian = this.isBigEndian }: Place): [at: number, mask: number][] {
    return Array.from({ length: bits }, (_unused, power) => {
      const bit = startBit + (isBigEndian ? bits - 1 - power : power);
      return [bit >> 3, isBigEndian ? 0x80 >> (bit & 7) : 1 << (bit & 7)];
    });
  }
}
