import { type PcmInput, type Speaker, type TaskOptions } from '@crikit/core';
import { checkedPcm, checkOptions, usualSpeakers } from '@crikit/core/internal';
import { stepEnergies } from './step-energies.js';

/** How loud a sound is. */
export interface Loudness {
  /** The integrated loudness in LUFS, or null for silence: a sound that stays under -70 LUFS. */
  loudness: number | null;
  /** The largest sample's magnitude, as a fraction of full scale. */
  peak: number;
}

const FULL_SCALE = 32768;
/** Blocks last 400 ms, and one starts every 100 ms. */
const STEPS_PER_SECOND = 10;
const BLOCK_STEPS = 4;
/** Takes out the filter's gain at 997 Hz. */
const OFFSET_LU = -0.691;
const ABSOLUTE_GATE_LUFS = -70;
const RELATIVE_GATE_LU = -10;
/** Sound from beside and behind the head is heard as 1.5 dB louder. Other speakers count once. */
const WEIGHTS: Partial<Record<Speaker, number>> = { LFE: 0, BL: 1.41, BR: 1.41, BC: 1.41, SL: 1.41, SR: 1.41 };

const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

/** The mean power of each block. A sound that is shorter than a block counts as one. */
function blockPowers(energies: Float64Array, stepSamples: number, sampleCount: number): Float64Array {
  const blocks = Math.floor(sampleCount / stepSamples) - BLOCK_STEPS + 1;
  if (blocks < 1) return Float64Array.of(sumOf(energies) / sampleCount);
  return new Float64Array(blocks).map(
    (_zero, block) => sumOf(energies.subarray(block, block + BLOCK_STEPS)) / (BLOCK_STEPS * stepSamples),
  );
}

/** The mean of the powers above a gate. NaN if there are none. */
function meanAbove(powers: Float64Array, gate: number): number {
  const passed = powers.filter((power) => power > gate);
  return sumOf(passed) / passed.length;
}

/**
 * Measures a sound's integrated loudness by ITU-R BS.1770, and its peak, in one pass. The standard has no value for a
 * sound of under 400 ms, so that gets the loudness of all its samples.
 */
export async function measureLoudness(input: PcmInput, options: TaskOptions = {}): Promise<Loudness> {
  checkOptions(options);
  const pcm = checkedPcm(input);
  const { channels, sampleRate, sampleCount, speakers = usualSpeakers(channels) } = pcm;
  const weights = Array.from({ length: channels }, (_none, channel) => (speakers && WEIGHTS[speakers[channel]]) ?? 1);
  const stepSamples = Math.max(1, Math.round(sampleRate / STEPS_PER_SECOND));
  const { energies, peak } = await stepEnergies(pcm, { stepSamples, weights }, options);

  const powers = blockPowers(energies, stepSamples, sampleCount);
  const absoluteGate = FULL_SCALE ** 2 * 10 ** ((ABSOLUTE_GATE_LUFS - OFFSET_LU) / 10);
  const relativeGate = meanAbove(powers, absoluteGate) * 10 ** (RELATIVE_GATE_LU / 10);
  const power = meanAbove(powers, Math.max(absoluteGate, relativeGate));
  return { loudness: power > 0 ? OFFSET_LU + 10 * Math.log10(power / FULL_SCALE ** 2) : null, peak: peak / FULL_SCALE };
}
