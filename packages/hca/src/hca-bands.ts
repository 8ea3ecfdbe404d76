// Rebuilding the bands that a frame does not code. Spectra are by band and then by transform.
import type { Channel } from './hca-channel.js';
import type { HcaHeader } from './hca-header.js';
import { TRANSFORMS } from './transform/workspace.js';

/** Scale factors are 53/128 of an octave apart. */
export const scaleRatio = (steps: number): number => 2 ** ((steps * 53) / 128);

/** The ratio for each difference of two scale factors, from -64 on. The most extreme stand for silence. */
const RATIOS = /* @__PURE__ */ new Float32Array(128).map((_zero, at) =>
  Math.abs(at - 64) < 63 ? scaleRatio(at - 64) : 0,
);

/** The bands of a channel that have a scale factor, by whether they got any bits. */
export interface NoiseBands {
  empty: number[];
  coded: number[];
}

/** Fills each empty band of one transform with a random coded one, rescaled. Returns the generator's next state. */
export function fillNoise(
  spectra: Float32Array,
  transform: number,
  { scaleFactors }: Channel,
  { empty, coded }: NoiseBands,
  random: number,
): number {
  if (coded.length === 0) return random;
  for (const band of empty) {
    random = (Math.imul(random, 0x343fd) + 0x269ec3) | 0;
    const model = coded[coded.length - 1 - ((((random >> 16) & 0x7fff) * coded.length) >> 15)];
    // The noise is one step quieter than its scale factor says.
    const ratio = RATIOS[63 + scaleFactors[band] - scaleFactors[model]];
    spectra[band * TRANSFORMS + transform] = ratio * spectra[model * TRANSFORMS + transform];
  }
  return random;
}

/** Mirrors the highest coded bands upwards, rescaled by group. Version 3 turns back half way. */
export function rebuildHighBands(
  spectra: Float32Array,
  { codedBands, groupCount, scaleFactors }: Channel,
  { version, coding }: HcaHeader,
): void {
  const { numBands, bandsPerGroup = 0 } = coding;
  const turningGroup = version >= 0x0300 ? groupCount >> 1 : groupCount;
  let band = codedBands;
  for (let model = codedBands - 1; band < numBands && model >= 0; band++) {
    const group = ((band - codedBands) / bandsPerGroup) | 0;
    const ratio = RATIOS[64 + scaleFactors[codedBands + group] - scaleFactors[model]];
    for (let at = 0; at < TRANSFORMS; at++) spectra[band * TRANSFORMS + at] = ratio * spectra[model * TRANSFORMS + at];
    model += group < turningGroup ? -1 : 1;
  }
  spectra.fill(0, (band - 1) * TRANSFORMS, band * TRANSFORMS);
}

/** Pans the bands that a stereo pair shares from the left channel's spectra into both. */
export function panSharedBands(
  left: Float32Array,
  right: Float32Array,
  { intensities }: Channel,
  { coding }: HcaHeader,
): void {
  for (let transform = 0; transform < TRANSFORMS; transform++) {
    const rightShare = Math.min(14, intensities[transform]) / 7;
    for (let at = coding.numBaseBands * TRANSFORMS + transform; at < coding.numBands * TRANSFORMS; at += TRANSFORMS) {
      right[at] = left[at] * rightShare;
      left[at] *= 2 - rightShare;
    }
  }
}

/** Turns the bands that a stereo pair codes as their sum and their difference back into left and right. */
export function splitMidSide(mid: Float32Array, side: Float32Array, { coding }: HcaHeader): void {
  for (let at = 0; at < coding.numBaseBands * TRANSFORMS; at++) {
    const difference = mid[at] - side[at];
    mid[at] = (mid[at] + side[at]) * Math.SQRT1_2;
    side[at] = difference * Math.SQRT1_2;
  }
}
