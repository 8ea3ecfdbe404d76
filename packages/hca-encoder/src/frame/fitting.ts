// Making the values fit into what the side information leaves of a frame, with the scale factors as they are.
import { BANDS } from '@crikit/hca/internal';
import { type Frame, MAX_LEVEL, type Precision } from './frame.js';
import { sideBits } from './side-information.js';

/** How many times thriftier than the search rounding may be, and in how many steps. */
const MAX_THRIFT = 4;
const THRIFT_STEPS = 512;
/** A frame with fewer bits than this to spare is as good as full. */
const SPARE_BITS = 8;

/** The least whole number from `low` to `high` that passes a test which `high` passes. What it returns does pass. */
function leastThat(passes: (value: number) => boolean, low: number, high: number): number {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return high;
}

/** Drops bands from the top until the rest fit at the highest noise level, and returns the bits that values may take. */
function makeRoom(frame: Frame, thrift: number): number {
  const { coder, channels, budget } = frame;
  for (let band = BANDS - 1; ; band--) {
    const room = budget - sideBits(frame);
    if (band < 0 || coder.quantize(channels.length, MAX_LEVEL, 0, thrift) <= room) return room;
    for (let slot = band; slot < channels.length * BANDS; slot += BANDS) coder.workspace.factors[slot] = 0;
  }
}

function levelThatFits({ coder, channels }: Frame, room: number, thrift: number): number {
  return leastThat((level) => coder.quantize(channels.length, level, 0, thrift) <= room, 0, MAX_LEVEL);
}

/** The lowest noise level that fits if values are rounded to the nearest. */
export const plainLevel = (frame: Frame): number => levelThatFits(frame, makeRoom(frame, 0), 0);

/** The lowest noise level that fits, and then the highest boundary. */
export function fitByLevel(frame: Frame, thrift: number): Precision {
  const { coder, channels } = frame;
  const room = makeRoom(frame, thrift);
  const level = levelThatFits(frame, room, thrift);
  const fits = (spared: number): boolean => coder.quantize(channels.length, level, BANDS - 1 - spared, thrift) <= room;
  // Decoders have never been shown a level below 0, which a boundary would make of it.
  return { level, boundary: level > 0 ? BANDS - 1 - leastThat(fits, 0, BANDS - 1) : 0, thrift };
}

/**
 * Takes up the few bits by which a search missed, by rounding more or less thriftily. That keeps the resolutions that
 * the scale factors were chosen for. Only if it is not enough does the level change.
 */
export function fitByRounding(frame: Frame, { level, thrift }: Precision): Precision {
  const { coder, channels, budget } = frame;
  const room = budget - sideBits(frame);
  const thriftAt = (step: number): number => (MAX_THRIFT * thrift * step) / THRIFT_STEPS;
  const bitsAt = (step: number): number => coder.quantize(channels.length, level, 0, thriftAt(step));
  if (bitsAt(THRIFT_STEPS) > room || bitsAt(0) < room - SPARE_BITS) return fitByLevel(frame, thrift);
  return { level, boundary: 0, thrift: thriftAt(leastThat((step) => bitsAt(step) <= room, 0, THRIFT_STEPS)) };
}
