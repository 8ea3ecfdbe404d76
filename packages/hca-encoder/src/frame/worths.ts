// What the search counts as loss. Squared error alone would give every bit to the loud bands, so a band whose error is
// under the frame's noise anyway, because it is quiet, weighs more. And a band that comes out weaker than it went in has
// a loss of its own, wherever that would be heard as dullness.
import { BANDS, type HcaHeader, scaleOf, TRANSFORMS } from '@crikit/hca/internal';
import type { Frame } from './frame.js';

/** The squared error that rounding to 16 bits leaves in a band. Nothing under it is worth a bit. */
const FLOOR = TRANSFORMS / 12 / 32768 ** 2;
/** A bit for each coefficient quarters the error, so this many bits take a band's error down by its own size. */
const BITS_PER_ERROR = TRANSFORMS / (2 * Math.LN2);
/** The error of a quiet band as a share of its energy: at three levels, and where noise stands in for it. */
export const CODED_ERROR = 0.25;
const NOISE_ERROR = 1;
/** The error of a band that a pair shares is heard twice, but partly under the error of sharing it. */
const SHARED_WEIGHT = 1.5;

/** What losing all of a band's strength is worth. Where noise can stand in, it only has to tip the choice. */
const NOISE_HOLE_BITS = 2;
/**
 * Where high bands are shared or rebuilt, few bands carry them all, so none is given up however quiet it is: its
 * strength and its error together are worth more than it costs to code, and its error alone enough not to round it away.
 */
const SCARCE_HOLE_BITS = 25;
const SCARCE_ERROR_BITS = 12;
/** The values with the least error are weaker than the source. In the top octave the search aims this much higher. */
const TOP_OCTAVE_AIM = 1.2;

/** By noise level and threshold. A band that lies 39.5 steps deep has 31 levels, and other depths about the same step. */
const NOISES = /* @__PURE__ */ new Float32Array(512).map((_zero, level) => {
  const step = (2 * scaleOf((level + 1 - 39.5) / 2.5)) / 31;
  return (TRANSFORMS * step * step) / 12;
});

/** The squared error of a band that is allowed this much noise. */
export const noiseAt = (level: number): number => NOISES[level];

/** Whether some of a file's high bands are shared, rebuilt or cut off. */
export const hasScarceBands = ({ coding }: HcaHeader): boolean => coding.numBaseBands < BANDS;

/** Sets the worths and the norms of all bands, for the noise level that the plain allocation reaches. */
export function weighBands({ header, channels, coder }: Frame, plainLevel: number): void {
  const { energies, worths, norms, normWorths, thresholds } = coder.workspace;
  const { numBaseBands, minResolution } = header.coding;
  const isScarce = hasScarceBands(header);
  const quietError = minResolution === 0 ? NOISE_ERROR : CODED_ERROR;
  const holeBits = isScarce ? SCARCE_HOLE_BITS : minResolution === 0 ? NOISE_HOLE_BITS : 0;
  for (let index = 0; index < channels.length; index++) {
    const { codedBands, role } = channels[index];
    for (let band = 0, slot = index * BANDS; band < codedBands; band++, slot++) {
      const noise = noiseAt(plainLevel + thresholds[band]);
      // Eight coefficients say little of a band's level, and its neighbours mask it too.
      const nearby =
        energies[band > 0 ? slot - 1 : slot] + energies[slot] + energies[band < BANDS - 1 ? slot + 1 : slot];
      const quietness = (noise + FLOOR) / (Math.min(noise, (quietError * nearby) / 3) + FLOOR);
      // The power 3/4 is most of the way from counting errors as they are, at 0, to counting them in decibels, at 1.
      const weight = Math.sqrt(quietness * Math.sqrt(quietness));
      const isShared = role === 'left' && band >= numBaseBands;
      const worth = (BITS_PER_ERROR * weight * (isShared ? SHARED_WEIGHT : 1)) / noise;
      worths[slot] = isScarce ? Math.max(worth, SCARCE_ERROR_BITS / (energies[slot] + FLOOR)) : worth;
      norms[slot] = Math.sqrt(energies[slot]) * (isScarce && band >= BANDS / 2 ? TOP_OCTAVE_AIM : 1);
      normWorths[slot] = holeBits / (energies[slot] + FLOOR);
    }
  }
}
