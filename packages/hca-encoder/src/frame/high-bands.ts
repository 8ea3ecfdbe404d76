// A rebuilt band is a copy of a coded one, and has little to do with the sound that it stands for. So all the energy
// that it gets is also error, and leaving it out would look better in figures and sound dull. CRI's rule settles on a
// few decibels under the source. A search changes the bands that are copied, and then restores that energy.
import { BANDS, TRANSFORMS } from '@crikit/hca/internal';
import { factorAbove, QUANTIZER, SCALES } from '../kernel/workspace.js';
import type { Frame } from './frame.js';
import { CODED_ERROR, noiseAt } from './worths.js';

/** Scale factors are 2.5 dB apart, so an energy is only met roughly. These two make a miss an excess, as a rule. */
const MARGIN = 1.03;
const MAX_OVERSHOOT = 3;
/** How much a chance likeness to the source counts in choosing the groups to round up. At 1 it counts as its error. */
const LIKENESS_WEIGHT = 2;
/** How much leaning may add to the error of a coded band. */
const LEAN_SHARE = 0.03;

/** Sums over the coefficients of a group of rebuilt bands. Those of its copies are for a scale of 1. */
interface Group {
  count: number;
  sourceSize: number;
  /** The sizes of the coefficients that are copied, before they were quantized. */
  modelSize: number;
  copyEnergy: number;
  /** The products of the copies and the source. */
  likeness: number;
}

function addCopy({ coder }: Frame, group: Group, slot: number, model: number): void {
  const { spectra, factors, resolutions, quantizers, values, fills } = coder.workspace;
  const quantizer = ((factors[model] << 4) | resolutions[model]) * QUANTIZER.size;
  const scale = SCALES[factors[model]];
  const step = quantizers[quantizer + QUANTIZER.step] / scale;
  let energy = (quantizers[quantizer + QUANTIZER.noise] * fills[model]) / (scale * scale);
  let likeness = 0;
  for (let transform = 0; transform < TRANSFORMS; transform++) {
    const copy = step * values[model * TRANSFORMS + transform];
    energy += copy * copy;
    likeness += copy * spectra[slot * TRANSFORMS + transform];
  }
  group.copyEnergy += energy;
  group.likeness += likeness;
}

/** Mirrors a channel's coded bands as a decoder would, as they were last quantized. */
function measureGroups(frame: Frame, index: number): Group[] {
  const { sizes, factors } = frame.coder.workspace;
  const { codedBands, groupCount } = frame.channels[index];
  const { bandsPerGroup = 0 } = frame.header.coding;
  const [first, models] = [index * BANDS, frame.models[index]];
  const groups: Group[] = [];
  while (groups.length < groupCount) groups.push({ count: 0, sourceSize: 0, modelSize: 0, copyEnergy: 0, likeness: 0 });
  for (let at = 0; at < models.length; at++) {
    const group = groups[Math.floor(at / bandsPerGroup)];
    group.count += TRANSFORMS;
    group.sourceSize += sizes[first + codedBands + at];
    // Version 3 can climb back past the coded bands, and a decoder silences the last band.
    if (models[at] >= codedBands) continue;
    group.modelSize += sizes[first + models[at]] / SCALES[factors[first + models[at]]];
    if (at < models.length - 1) addCopy(frame, group, first + codedBands + at, first + models[at]);
  }
  return groups;
}

/**
 * Sets the scale factors of a channel's groups by CRI's rule, and returns the energies that they get. The rule matches
 * the mean size of the coefficients, but takes a scale of no more than √2 times that size.
 */
export function scaleGroupsPlainly(frame: Frame, index: number): number[] {
  const firstSlot = index * BANDS + frame.channels[index].codedBands;
  return measureGroups(frame, index).map(({ count, sourceSize, modelSize, copyEnergy }, group) => {
    const factor = count > 0 ? factorAbove(sourceSize / Math.max(modelSize, count * Math.SQRT1_2)) : 0;
    frame.coder.workspace.factors[firstSlot + group] = factor;
    return copyEnergy * SCALES[factor] * SCALES[factor];
  });
}

/**
 * A copied value is heard twice, so the value with the least error in all leans towards the source of its copy. A small
 * lean gains far more there than it loses in the coded band, where it is kept well under the error of quantizing.
 */
export function leanModels(frame: Frame, index: number, plainLevel: number): void {
  const { spectra, energies, factors, thresholds } = frame.coder.workspace;
  const { codedBands } = frame.channels[index];
  const { bandsPerGroup = 0 } = frame.header.coding;
  const [first, models] = [index * BANDS, frame.models[index]];
  for (let at = 0; at < models.length - 1; at++) {
    const [slot, model] = [first + codedBands + at, first + models[at]];
    if (models[at] >= codedBands || energies[slot] === 0) continue;
    const error = Math.min(noiseAt(plainLevel + thresholds[models[at]]), CODED_ERROR * energies[model]);
    const ratio = SCALES[factors[first + codedBands + Math.floor(at / bandsPerGroup)]] / SCALES[factors[model]];
    const lean = Math.min(ratio, Math.sqrt((LEAN_SHARE * error) / energies[slot]));
    for (let transform = 0; transform < TRANSFORMS; transform++)
      spectra[model * TRANSFORMS + transform] += lean * spectra[slot * TRANSFORMS + transform];
  }
}

/** Sets the scale factors of a channel's groups to give some energies: rounds all down, and then enough of them up. */
export function scaleGroupsTo(frame: Frame, index: number, energies: readonly number[]): void {
  const { factors } = frame.coder.workspace;
  const firstSlot = index * BANDS + frame.channels[index].codedBands;
  const raises: { slot: number; gain: number; merit: number }[] = [];
  let missing = 0;
  measureGroups(frame, index).forEach(({ copyEnergy, likeness }, group) => {
    const wanted = MARGIN * energies[group];
    const above = copyEnergy > 0 ? factorAbove(Math.sqrt(wanted / copyEnergy)) : 0;
    factors[firstSlot + group] = Math.max(0, above - 1);
    if (above === 0) return;
    const [high, low] = [SCALES[above], SCALES[above - 1]];
    const shortfall = wanted - copyEnergy * low * low;
    const gain = copyEnergy * (high * high - low * low);
    const merit = (shortfall + LIKENESS_WEIGHT * 2 * (high - low) * likeness) / gain;
    missing += shortfall;
    raises.push({ slot: firstSlot + group, gain, merit });
  });
  for (const { slot, gain } of raises.sort((a, b) => b.merit - a.merit)) {
    if (gain > MAX_OVERSHOOT * missing) continue;
    factors[slot]++;
    missing -= gain;
  }
}
