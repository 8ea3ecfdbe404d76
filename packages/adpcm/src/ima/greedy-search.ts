import { clamp16 } from '../clamp.js';
import { DIFFERENCE_SHIFT, type ImaState, MAX_STEP_INDEX, ROW_MASK, STEPS } from './tables.js';

const LOOK_AHEAD = 4;
const START_TRIAL_SAMPLES = 24;
const QUARTERS_PER_UNIT = /* @__PURE__ */ Float64Array.from(STEPS, (step) => 4 / step);

/** The 16 codes in order of their differences, as rungs from 0 (the lowest) to 15. */
export const codeOfRung = (rung: number): number => (rung < 8 ? 15 - rung : rung - 8);

/** The rung whose difference is nearest to the one wanted. */
export function nearestRung(wanted: number, row: number): number {
  const size = Math.min(7, (Math.abs(wanted) * QUARTERS_PER_UNIT[row >> 4]) | 0);
  return wanted < 0 ? 7 - size : 8 + size;
}

/** The squared error of taking the nearest code for each of the samples from `start` up to `end`. */
function greedyCost(
  table: Int32Array,
  source: Int16Array,
  start: number,
  end: number,
  sample: number,
  row: number,
): number {
  let cost = 0;
  for (let at = start; at < end; at++) {
    const move = table[row | codeOfRung(nearestRung(source[at] - sample, row))];
    sample = clamp16(sample + (move >> DIFFERENCE_SHIFT));
    row = move & ROW_MASK;
    cost += (source[at] - sample) * (source[at] - sample);
  }
  return cost;
}

/** The step index from which the first samples come out best. */
export function bestStartingStep(table: Int32Array, source: Int16Array, sample: number): number {
  const end = Math.min(source.length, START_TRIAL_SAMPLES);
  let best = { stepIndex: 0, cost: Infinity };
  for (let stepIndex = 0; stepIndex <= MAX_STEP_INDEX; stepIndex += 2) {
    const cost = greedyCost(table, source, 0, end, sample, stepIndex << 4);
    if (cost < best.cost) best = { stepIndex, cost };
  }
  return best.stepIndex;
}

/** Of the nearest rung and its neighbours, the one after which the next few samples come out best. */
function rungLookingAhead(table: Int32Array, source: Int16Array, at: number, sample: number, row: number): number {
  const nearest = nearestRung(source[at] - sample, row);
  const end = Math.min(source.length, at + LOOK_AHEAD);
  let [best, leastCost] = [nearest, Infinity];
  for (let turn = 0; turn < 3; turn++) {
    const rung = nearest + (turn === 2 ? -1 : turn);
    if (rung < 0 || rung > 15) continue;
    const move = table[row | codeOfRung(rung)];
    const next = clamp16(sample + (move >> DIFFERENCE_SHIFT));
    const own = (source[at] - next) * (source[at] - next);
    const cost = own < leastCost ? own + greedyCost(table, source, at + 1, end, next, move & ROW_MASK) : own;
    if (cost >= leastCost) continue;
    best = rung;
    leastCost = cost;
  }
  return best;
}

/** Chooses one code after another, always from the decoded signal, and updates `state`. */
export function searchGreedily(
  table: Int32Array,
  source: Int16Array,
  state: ImaState,
  codes: Uint8Array,
  looksAhead: boolean,
): void {
  let { sample } = state;
  let row = state.stepIndex << 4;
  for (let at = 0; at < source.length; at++) {
    codes[at] = codeOfRung(
      looksAhead ? rungLookingAhead(table, source, at, sample, row) : nearestRung(source[at] - sample, row),
    );
    const move = table[row | codes[at]];
    sample = clamp16(sample + (move >> DIFFERENCE_SHIFT));
    row = move & ROW_MASK;
  }
  state.sample = sample;
  state.stepIndex = row >> 4;
}
