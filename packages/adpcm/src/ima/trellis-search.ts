// A code sets the step for the samples after it, so a poor one now can pay off later, above all before a transient.
// The trellis keeps the cheapest path to each step index, apart for those that end above and below the source.
import { clamp16 } from '../clamp.js';
import { codeOfRung, nearestRung } from './greedy-search.js';
import { DIFFERENCE_SHIFT, type ImaState, ROW_MASK, STEPS } from './tables.js';

/** One path is chosen after this many samples, which bounds the memory. */
const WINDOW_SAMPLES = 2048;
const SLOTS = 2 * STEPS.length;
/** How many rungs to either side of the nearest are tried. */
const REACH = 2;
/** A path is dropped once it is dearer than the cheapest by this many times the square of the cheapest's step. */
const MARGIN = 6;

class Generation {
  readonly costs = new Float64Array(SLOTS).fill(Infinity);
  readonly samples = new Int16Array(SLOTS);
  /** The range of slots that are in use. */
  low = SLOTS;
  high = -1;
  cheapest = 0;

  clear(): void {
    for (let slot = this.low; slot <= this.high; slot++) this.costs[slot] = Infinity;
    this.low = SLOTS;
    this.high = -1;
  }

  offer(slot: number, cost: number, sample: number): boolean {
    if (cost >= this.costs[slot]) return false;
    if (cost < this.costs[this.cheapest]) this.cheapest = slot;
    this.costs[slot] = cost;
    this.samples[slot] = sample;
    if (slot < this.low) this.low = slot;
    if (slot > this.high) this.high = slot;
    return true;
  }
}

/** For each sample and slot, the slot before it and the code that led from there. */
let trail: Uint16Array | undefined;

function advance(
  table: Int32Array,
  wanted: number,
  from: Generation,
  to: Generation,
  links: Uint16Array,
  base: number,
): void {
  const limit = from.costs[from.cheapest] + MARGIN * STEPS[from.cheapest >> 1] ** 2;
  to.clear();
  for (let slot = from.low; slot <= from.high; slot++) {
    const cost = from.costs[slot];
    if (cost > limit) continue;
    const sample = from.samples[slot];
    const row = (slot >> 1) << 4;
    const nearest = nearestRung(wanted - sample, row);
    for (let rung = Math.max(0, nearest - REACH); rung <= Math.min(15, nearest + REACH); rung++) {
      const code = codeOfRung(rung);
      const move = table[row | code];
      const next = clamp16(sample + (move >> DIFFERENCE_SHIFT));
      const target = ((move & ROW_MASK) >> 3) | ((wanted - next) >>> 31);
      if (to.offer(target, cost + (wanted - next) * (wanted - next), next)) links[base + target] = (slot << 4) | code;
    }
  }
}

function searchWindow(
  table: Int32Array,
  source: Int16Array,
  state: ImaState,
  codes: Uint8Array,
  picksStart: boolean,
): number {
  const links = (trail ??= new Uint16Array(WINDOW_SAMPLES * SLOTS));
  let [from, to] = [new Generation(), new Generation()];
  for (const stepIndex of picksStart ? STEPS.keys() : [state.stepIndex]) from.offer(2 * stepIndex, 0, state.sample);
  for (let at = 0; at < source.length; at++) {
    advance(table, source[at], from, to, links, at * SLOTS);
    const done = to;
    to = from;
    from = done;
  }

  let slot = from.cheapest;
  state.sample = from.samples[slot];
  state.stepIndex = slot >> 1;
  for (let at = source.length - 1; at >= 0; at--) {
    codes[at] = links[at * SLOTS + slot] & 15;
    slot = links[at * SLOTS + slot] >> 4;
  }
  return slot >> 1;
}

/** Chooses the codes and updates `state`. Returns the step index to start from, which with `picksStart` is free. */
export function searchTrellis(
  table: Int32Array,
  source: Int16Array,
  state: ImaState,
  codes: Uint8Array,
  picksStart: boolean,
): number {
  const start = searchWindow(table, source.subarray(0, WINDOW_SAMPLES), state, codes, picksStart);
  for (let at = WINDOW_SAMPLES; at < source.length; at += WINDOW_SAMPLES) {
    searchWindow(table, source.subarray(at, at + WINDOW_SAMPLES), state, codes.subarray(at), false);
  }
  return start;
}
