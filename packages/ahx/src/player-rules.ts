import { type ByteSource, plural } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import { indexFrames, readHeader } from './ahx-index.js';
import { FRAME_SAMPLES } from './layer-2.js';

/** CRI's player throws away this many decoded samples, and counts from the next. */
export const DROPPED_SAMPLES = 480;
const MAX_HEADER_BYTES = 512;

/** Whether the player's table lacks an allocation, so that it plays the band as silence. */
export const isSilencedByPlayer = (band: number, allocation: number): boolean =>
  band === 1 && (allocation === 13 || allocation === 15);

/** The rules of CRI's player that an AHX breaks. It needs no key. */
export async function checkAhx(source: ByteSource): Promise<Breach[]> {
  const header = await readHeader(source);
  const frames = await indexFrames(source, header, null);
  const missing = header.sampleCount + DROPPED_SAMPLES - frames.length * FRAME_SAMPLES;
  const silenced = frames.filter(({ shape }) => shape?.allocations.some((one, band) => isSilencedByPlayer(band, one)));
  const breaches: Breach[] = [];
  const add = (rule: number, severity: Breach['severity'], fault: string, effect: string): number =>
    breaches.push({ rule: `AHX ${rule}`, severity, fault, effect, remedy: { code: 'encode-again' } });

  if (header.audioOffset > MAX_HEADER_BYTES)
    add(
      2,
      'error',
      `the header takes ${header.audioOffset} bytes, which is over ${MAX_HEADER_BYTES}`,
      "it overruns a buffer in CRI's player",
    );
  if (header.sampleCount === 0 && frames.length > 0)
    add(
      3,
      'error',
      `the header counts 0 samples, and there are ${plural(frames.length, 'frame')}`,
      "CRI's player plays nothing",
    );
  // If more is missing, the file is cut short, which opening it reports.
  else if (missing > 0 && missing <= DROPPED_SAMPLES)
    add(
      3,
      'warning',
      `the frames leave no room for the ${DROPPED_SAMPLES} samples that CRI's player drops at the start`,
      `it runs out ${plural(missing, 'sample')} early`,
    );
  if (silenced.length > 0)
    add(
      4,
      'warning',
      `band 1 has allocation 13 or 15 in ${plural(silenced.length, 'frame')}`,
      "at least one of CRI's players silences that band there",
    );
  return breaches;
}
