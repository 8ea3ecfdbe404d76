// How likely each plain byte is at a place in a frame. Nothing here is trained: it follows from the layout, and from
// neighbouring bands being about as loud as each other.
import type { HcaHeader } from '../hca-header.js';
import { Channel, rolesOf } from '../hca-channel.js';

/** For each plain byte, the logarithm of how many times likelier it is than by chance. */
export type ByteModel = Float32Array;

/** The first channel's differences start after the sync word, the level, the boundary, their width and one scale factor. */
const FIRST_DIFFERENCE_BIT = 41;
export const FIRST_DIFFERENCE_BYTE = 6;

/** The share of the bytes that are taken to follow no rule, so that none of them can outweigh the rest. */
const STRAYS = 0.1;
/** Beside the likeliest difference, how likely an escape is, and a difference from a spread twice as wide. */
const ESCAPE_WEIGHT = 0.03;
const OUTLIER_WEIGHT = 0.1;
/** How much of a difference the next one takes back. */
const REBOUND = 0.3;

/** The model of bytes that come in these proportions. */
export function modelOf(weights: ArrayLike<number>, strays = STRAYS): ByteModel {
  const total = Array.from(weights).reduce((sum, weight) => sum + weight);
  return Float32Array.from(weights, (weight) => Math.log(strays + ((1 - strays) * 256 * weight) / total));
}

const byValue = (weightOf: (byte: number) => number): number[] =>
  Array.from({ length: 256 }, (_unused, byte) => weightOf(byte));
const bell = (distance: number, spread: number): number => Math.exp(-0.5 * (distance / spread) ** 2);

/** A byte whose bits, from the first to the last, are 1 with these chances. */
function ofBits(chanceAt: (bit: number) => number): number[] {
  return byValue((byte) => {
    let weight = 1;
    for (let bit = 0; bit < 8; bit++) weight *= byte & (0x80 >> bit) ? chanceAt(bit) : 1 - chanceAt(bit);
    return weight;
  });
}

/** A way in which an encoder writes scale factors. */
export interface Style {
  /** The bits of a difference. */
  width: number;
  /** The models of the bytes of differences, which repeat with this many bytes. */
  phases: ByteModel[];
  /** The model of the byte that holds the width and the top of the first scale factor. */
  opening: ByteModel;
}

/**
 * The weights of a byte that starts `offset` bits into a difference. A band that stands out is a step up and then a step
 * down, so each difference tends to take back some of the one before.
 */
function ofDifferences(width: number, spread: number, offset: number): Float64Array {
  const escape = (1 << width) - 1;
  const reach = escape >> 1;
  const weights = new Float64Array(256);
  const extend = (bits: number, length: number, expected: number, weight: number): void => {
    if (length >= offset + 8) {
      weights[(bits >> (length - offset - 8)) & 0xff] += weight;
      return;
    }
    const chances = Array.from({ length: escape + 1 }, (_unused, code) =>
      code === escape
        ? ESCAPE_WEIGHT
        : bell(code - reach - expected, spread) + OUTLIER_WEIGHT * bell(code - reach, 2 * spread),
    );
    const total = chances.reduce((sum, chance) => sum + chance);
    chances.forEach((chance, code) => {
      const next = code === escape ? 0 : -REBOUND * (code - reach);
      extend((bits << width) | code, length + width, next, (weight * chance) / total);
    });
  };
  extend(0, 0, 0, 1);
  return weights;
}

function styleOf(width: number, spread: number): Style {
  const offsetAt = (byte: number): number => (8 * byte - FIRST_DIFFERENCE_BIT) % width;
  // A width of 1 has only escapes and runs of zeros, which keep no step with the bytes.
  const period = width % 2 === 1 ? width : 1;
  return {
    width,
    phases: Array.from({ length: period }, (_unused, at) =>
      modelOf(width === 1 ? ofBits(() => 0.35) : ofDifferences(width, spread, offsetAt(FIRST_DIFFERENCE_BYTE + at))),
    ),
    // The lowest band is loud in most sounds.
    opening: modelOf(byValue((byte) => (byte >> 5 === width ? bell(2 * (byte & 31) - 46, 14) : 0))),
  };
}

/** The byte after the last that is surely made of a style's differences. */
export function endOfDifferences(header: HcaHeader, { width }: Style): number {
  const channels = rolesOf(header).map((role) => new Channel(role, header));
  // At a width of 3 all other fields are multiples of it too, so the second channel goes on in step with the first.
  const bands = channels.slice(0, width === 3 ? 2 : 1).reduce((sum, { codedBands }) => sum + codedBands, 0);
  return Math.min(header.coding.lenFrame - 2, (FIRST_DIFFERENCE_BIT + width * (bands - 1)) >> 3);
}

/**
 * Widths, and how far differences spread, the commonest first. Noise gives CRI's encoder the first, and tones the wider
 * and the smoother ones. An encoder that searches takes the narrow ones too.
 */
const STYLES = [
  [3, 1.1],
  [2, 0.7],
  [4, 1.8],
  [3, 0.35],
  [1, 0],
  [4, 0.8],
  [2, 0.4],
  [3, 0.7],
];

/** All the models. */
export interface Models {
  styles: Style[];
  /** The top of the noise level. */
  level: ByteModel;
  /** Values, whose short codes start with zeros. */
  body: ByteModel;
  /** Zeros come in runs, where a sound is quiet for a moment and at the end of a frame. */
  afterZeros: ByteModel;
  beforeZeros: ByteModel;
}

export function createModels(): Models {
  return {
    styles: STYLES.map(([width, spread]) => styleOf(width, spread)),
    // A level is at most 255, and lies about where the noise of 16-bit sound can be.
    level: modelOf(
      byValue((byte) => (byte < 0x80 ? bell(2 * byte - 145, 35) : 0)),
      0.001,
    ),
    body: modelOf(ofBits(() => 0.47)),
    afterZeros: modelOf(ofBits((bit) => 0.25 + 0.02 * bit)),
    beforeZeros: modelOf(ofBits((bit) => 0.39 - 0.02 * bit)),
  };
}
