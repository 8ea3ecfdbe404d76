import { BANDS, TRANSFORMS } from '@crikit/hca/internal';
import { QUANTIZER, SCALES } from '../kernel/workspace.js';
import type { Frame } from './frame.js';

/** The mean energy of a channel's bands that got bits when it was last quantized, in squares of their scales. */
function codedFill({ coder, channels }: Frame, index: number): number {
  const { factors, resolutions, quantizers, values } = coder.workspace;
  let sum = 0;
  let count = 0;
  for (let slot = index * BANDS; slot < index * BANDS + channels[index].codedBands; slot++) {
    if (resolutions[slot] === 0) continue;
    const quantizer = ((factors[slot] << 4) | resolutions[slot]) * QUANTIZER.size;
    const step = quantizers[quantizer + QUANTIZER.step] / SCALES[factors[slot]];
    for (let at = slot * TRANSFORMS; at < (slot + 1) * TRANSFORMS; at++) sum += step * step * values[at] * values[at];
    count++;
  }
  return count > 0 ? sum / count : 0;
}

/**
 * A decoder makes its noise of the values of the bands that have bits, so a search that gives those larger scale factors
 * makes all noise weaker. Call this with a frame quantized plainly. What it returns is to be called with the frame
 * quantized anew, and corrects the fills by the change.
 */
export function trackNoise(frame: Frame): () => void {
  const { fills } = frame.coder.workspace;
  const known = frame.channels.map((_channel, index) => codedFill(frame, index));
  return () => {
    frame.channels.forEach(({ codedBands }, index) => {
      const fill = codedFill(frame, index);
      if (fill === 0 || known[index] === 0) return;
      for (let slot = index * BANDS; slot < index * BANDS + codedBands; slot++) fills[slot] *= fill / known[index];
      known[index] = fill;
    });
  };
}
