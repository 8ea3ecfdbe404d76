// A recursive filter must wait for each sample before the next, which leaves half of a SIMD register idle. But this one
// forgets: after 100 ms its start has decayed by 180 dB. So the second lane takes the later half of the same channel,
// after one step whose energy is thrown away.
import { checkpoint, type PcmSource, type TaskOptions } from '@crikit/core';
import { kWeighting } from './k-weighting.js';
import { COEFFICIENTS_AT, ENERGY_AT, HISTORY_REGISTERS, type Weighting } from './plain-weighting.js';
import { loadWeighting } from './weighting.js';

/** The samples of all channels that are filtered at a time. They should stay in the processor's cache. */
const GROUP_VALUES = 1 << 17;
const MIN_GROUP_STEPS = 9;

/** The buffer of the last measurement. Making one for each of many short sounds would slow them by a fifth. */
let spare: Int16Array | undefined;

/** A sound in groups of `length` values, of which only the last may be shorter. */
async function* inGroups(pcm: PcmSource, length: number): AsyncGenerator<Int16Array> {
  const group = spare && spare.length >= length ? spare : new Int16Array(Math.max(length, GROUP_VALUES));
  spare = undefined;
  let filled = 0;
  for await (const chunk of pcm.chunks({ reuseBuffers: true })) {
    for (let at = 0; at < chunk.length;) {
      const part = chunk.subarray(at, at + length - filled);
      group.set(part, filled);
      at += part.length;
      filled = (filled + part.length) % length;
      if (filled === 0) yield group.subarray(0, length);
    }
  }
  if (filled > 0) yield group.subarray(0, filled);
  spare = group;
}

/** One channel of a group of samples. */
interface Stretch {
  channel: number;
  channels: number;
  sampleCount: number;
  stepSamples: number;
  /** The filter's history from the group before, in the first lane. It is brought up to date. */
  history: Float64Array;
}

function filterStretch(weighting: Weighting, stretch: Stretch, add: (step: number, energy: number) => void): void {
  const { channel, channels, sampleCount, stepSamples, history } = stretch;
  const { registers } = weighting;
  const indexOf = (step: number): number => step * stepSamples * channels + channel;
  const keepSecondLane = (): void => {
    for (let at = 0; at < HISTORY_REGISTERS; at += 2) registers[at] = registers[at + 1];
  };
  registers.set(history);
  const whole = Math.floor(sampleCount / stepSamples);
  const turns = whole < 3 ? 0 : Math.ceil(whole / 2);
  for (let turn = 0; turn < turns; turn++) {
    const later = turns - 1 + turn;
    weighting.run(indexOf(turn), indexOf(later), stepSamples);
    add(turn, registers[ENERGY_AT]);
    if (turn > 0) add(later, registers[ENERGY_AT + 1]);
  }
  if (turns > 0) keepSecondLane();
  for (let step = Math.max(0, 2 * turns - 1); step * stepSamples < sampleCount; step++) {
    weighting.run(indexOf(step), indexOf(step), Math.min(stepSamples, sampleCount - step * stepSamples));
    add(step, registers[ENERGY_AT]);
  }
  history.set(registers.subarray(0, HISTORY_REGISTERS));
}

/** The K-weighted energy of each step of a sound, summed over its weighted channels, and its peak. Both in 16-bit units. */
export async function stepEnergies(
  pcm: PcmSource,
  { stepSamples, weights }: { stepSamples: number; weights: readonly number[] },
  options: TaskOptions,
): Promise<{ energies: Float64Array; peak: number }> {
  const { channels, sampleRate, sampleCount } = pcm;
  const coefficients = kWeighting(sampleRate);
  const histories = weights.map(() => new Float64Array(HISTORY_REGISTERS));
  const energies = new Float64Array(Math.ceil(sampleCount / stepSamples));
  // An odd number of steps keeps both lanes busy throughout.
  const groupSteps = Math.max(MIN_GROUP_STEPS, Math.floor(GROUP_VALUES / (stepSamples * channels))) | 1;
  const groupValues = Math.min(groupSteps * stepSamples, sampleCount) * channels;
  let [firstStep, peak] = [0, 0];
  for await (const group of inGroups(pcm, groupValues)) {
    const weighting = loadWeighting(group, channels);
    weighting.registers.set(coefficients, COEFFICIENTS_AT);
    peak = Math.max(peak, weighting.peak);
    for (const [channel, weight] of weights.entries()) {
      const stretch = {
        channel,
        channels,
        sampleCount: group.length / channels,
        stepSamples,
        history: histories[channel],
      };
      if (weight > 0)
        filterStretch(weighting, stretch, (step, energy) => (energies[firstStep + step] += weight * energy));
    }
    firstStep += groupSteps;
    await checkpoint(options, firstStep / energies.length);
  }
  return { energies, peak };
}
