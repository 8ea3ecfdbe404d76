import { FRAME_SAMPLES, TRANSFORMS } from '@crikit/hca/internal';
import type { Frame } from './frame.js';

/** An intensity of 7 gives both channels the shared bands as they are. 14 gives the right all of them, doubled. */
const CENTRE = 7;

/**
 * Replaces the upper bands of a stereo pair with one spectrum, in the left channel, and a pan for each transform.
 *
 * The pan keeps the balance of the two channels' energies. The spectrum is the one that comes closest to both under
 * that pan, made stronger by what it loses where they differ, so that a wide sound does not turn dull.
 */
export function shareBands({ header, channels, coder }: Frame, left: number): void {
  const { spectra } = coder.workspace;
  const start = left * FRAME_SAMPLES + header.coding.numBaseBands * TRANSFORMS;
  const end = left * FRAME_SAMPLES + header.coding.numBands * TRANSFORMS;
  for (let transform = 0; transform < TRANSFORMS; transform++) {
    let leftEnergy = 0;
    let rightEnergy = 0;
    let product = 0;
    for (let at = start + transform; at < end; at += TRANSFORMS) {
      leftEnergy += spectra[at] * spectra[at];
      rightEnergy += spectra[at + FRAME_SAMPLES] * spectra[at + FRAME_SAMPLES];
      product += spectra[at] * spectra[at + FRAME_SAMPLES];
    }
    const total = Math.sqrt(leftEnergy) + Math.sqrt(rightEnergy);
    const intensity = total > 0 ? Math.round((2 * CENTRE * Math.sqrt(rightEnergy)) / total) : CENTRE;
    channels[left + 1].intensities[transform] = intensity;

    const toRight = intensity / CENTRE;
    const toLeft = 2 - toRight;
    const power = toLeft * toLeft + toRight * toRight;
    const energy = leftEnergy + rightEnergy;
    const apart = (toLeft * toLeft * leftEnergy + toRight * toRight * rightEnergy) / power;
    const together = (2 * toLeft * toRight * product) / power;
    // Where the channels mostly cancel, one that is upside down is better than a hole.
    const sign = 4 * (apart + together) < energy ? -1 : 1;
    const kept = apart + sign * together;
    // Unrelated channels lose half. Making up for more than that would add more error than it takes away dullness.
    const gain = Math.sqrt(2 * kept > energy ? energy / kept : 2) / power;
    for (let at = start + transform; at < end; at += TRANSFORMS)
      spectra[at] = gain * (toLeft * spectra[at] + sign * toRight * spectra[at + FRAME_SAMPLES]);
  }
}
