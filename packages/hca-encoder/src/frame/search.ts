// A band's scale factor decides its resolution too, and costs bits of its own by how far it is from its neighbour's.
// So at a given noise level the scale factors are a shortest path over the bands, at a cost of loss plus a price for each
// bit. Around that, the search lowers the level and the price together until the frame is about full, tries the levels
// nearby, and at the best of them moves the price alone until the frame is full.
import type { Effort } from '@crikit/core';
import { BANDS } from '@crikit/hca/internal';
import { CANDIDATES, FACTORS } from '../kernel/workspace.js';
import { type Frame, MAX_LEVEL, type Precision } from './frame.js';
import { overheadBits } from './side-information.js';
import { weighBands } from './worths.js';

/** How to close in on a full frame. Bits are given as shares of those that it has. */
interface Seeking {
  /** A guess at the bits that a decibel of gain adds. */
  slope: number;
  tolerance: number;
  tries: number;
}

interface Plan {
  /** The other levels to try, from the one that the approach ends at. Which suits a few loud bands is a matter of luck. */
  probes: readonly number[];
  /** The widths of differences to try at each of them. Null keeps those of the approach. */
  probeWidths: readonly number[] | null;
  /** How many of the levels are filled before one is chosen. */
  finalists: number;
  filling: Seeking;
}

const PLANS: Record<Exclude<Effort, 'fast'>, Plan> = {
  normal: {
    probes: [-1, 1, 2],
    probeWidths: null,
    finalists: 1,
    filling: { slope: 0.03, tolerance: 0.003, tries: 6 },
  },
  best: {
    probes: [-1, 1, -2, 2, -3, 3, -4, 4, 5],
    probeWidths: [1, 2, 3, 4],
    finalists: 8,
    filling: { slope: 0.03, tolerance: 0.001, tries: 10 },
  },
};
const APPROACH: Seeking = { slope: 0.06, tolerance: 0.03, tries: 4 };
/** The approach starts at this gain, and chooses among these widths in its first few tries. */
const FIRST_GAIN = 2;
const APPROACH_WIDTHS = [1, 2, 3];
const WIDTH_TRIES = 2;
/** How far under the plain level less the gain the best level usually lies: without noise filling, and with it. */
const LEVEL_OFFSETS = { coded: 1.5, filled: 0.5 };
/** The gain that about makes up for the bits that one level more saves. */
const GAIN_PER_LEVEL = 0.7;
/** Bits cost more the more of them must be found. Missing by this share of the frame doubles their price. */
const DOUBLING_MISS = 0.1;
/** No frame needs more, and the first step of filling is only a guess. */
const MAX_GAIN = 60;
const MAX_GUESS = 2;
/** A scale further below the peak clips too much to be chosen. Those above it are for runs of equal scale factors. */
const FACTORS_BELOW_PEAK = 2;

/** An attempt at a frame. */
interface Trial {
  level: number;
  /** By how many decibels the price of a bit is below that of the plain allocation. */
  gain: number;
  /** For each channel, the width of its differences. */
  widths: readonly number[];
  /** The bits over what there is room for. */
  excess: number;
  /** The loss that the frame would have if those bits could be given up, or spent, at their price. */
  loss: number;
}

const within = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));
/** Rounded to single precision, so that a last bit in which engines differ does not matter. */
const thriftOf = (gain: number): number => Math.fround(10 ** (-gain / 10));
const precisionOf = ({ level, gain }: Trial): Precision => ({ level, boundary: 0, thrift: thriftOf(gain) });

/** The search for one frame's scale factors. */
export class Search {
  readonly #room: number;

  /** @param plainLevel The noise level that the frame reaches with the scale factors of its peaks. */
  constructor(
    private readonly frame: Frame,
    private readonly plainLevel: number,
  ) {
    this.#room = frame.budget - overheadBits(frame);
    const { lowest, peakFactors } = frame.coder.workspace;
    for (let slot = 0; slot < frame.channels.length * BANDS; slot++)
      lowest[slot] = within(peakFactors[slot] - FACTORS_BELOW_PEAK - 1, 0, FACTORS - CANDIDATES);
    weighBands(frame, plainLevel);
  }

  /**
   * Sets the scale factors of the coded bands, and returns the precision that they were chosen for.
   *
   * @param revise Is shown a first choice, and may change what the candidates are priced by.
   */
  run(effort: keyof typeof PLANS, revise: ((precision: Precision) => void) | null): Precision {
    const { probes, probeWidths, finalists, filling } = PLANS[effort];
    let start = this.#approach();
    if (revise) {
      revise(precisionOf(start));
      start = this.#price(start.level, start.gain, start.widths, null);
    }
    const others = probes
      .filter((step) => start.level + step >= 0 && start.level + step <= MAX_LEVEL)
      .map((step) => this.#price(start.level + step, start.gain + step * GAIN_PER_LEVEL, start.widths, probeWidths));
    const byOutlook = (one: Trial, other: Trial): number => this.#outlook(one) - this.#outlook(other);
    const [best] = [start, ...others]
      .sort(byOutlook)
      .slice(0, finalists)
      .map((trial) => this.#fill(trial, filling))
      .sort(byOutlook);
    this.frame.coder.workspace.factors.set(best.factors);
    return precisionOf(best);
  }

  /** The loss to expect once a trial is made to fit. */
  #outlook({ loss, gain, excess }: Trial): number {
    return loss + (thriftOf(gain) * excess * excess) / (DOUBLING_MISS * this.#room);
  }

  /** Chooses among the candidates as they were last priced. Given `choices`, each channel takes the best of those widths. */
  #choose(level: number, gain: number, widths: readonly number[], choices: readonly number[] | null): Trial {
    const { coder } = this.frame;
    const { totals } = coder.workspace;
    const thrift = thriftOf(gain);
    const trial = { level, gain, widths: widths.slice(), excess: -this.#room, loss: -thrift * this.#room };
    for (let channel = 0; channel < widths.length; channel++) {
      let leastCost = Infinity;
      let bits = 0;
      for (const width of choices ?? [widths[channel]]) {
        coder.choose(channel, width, thrift);
        const cost = totals[0] + thrift * totals[1];
        if (cost >= leastCost) continue;
        leastCost = cost;
        bits = totals[1];
        trial.widths[channel] = width;
      }
      trial.excess += bits;
      trial.loss += leastCost;
    }
    return trial;
  }

  #price(level: number, gain: number, widths: readonly number[], choices: readonly number[] | null): Trial {
    for (let channel = 0; channel < widths.length; channel++) this.frame.coder.price(channel, level, thriftOf(gain));
    return this.#choose(level, gain, widths, choices);
  }

  /** Moves the gain, in growing strides until it has passed a full frame and then between trials, and returns the last. */
  #seek(first: Trial, seeking: Seeking, next: (gain: number, last: Trial, count: number) => Trial): Trial {
    const { slope, tolerance, tries } = seeking;
    let trial = first;
    let stride = 1 / (slope * this.#room);
    let under: Trial | undefined;
    let over: Trial | undefined;
    for (let count = 1; count < tries && Math.abs(trial.excess) > tolerance * this.#room; count++, stride *= 1.5) {
      if (trial.excess < 0) under = trial;
      else over = trial;
      const gainPerBit = under && over ? (over.gain - under.gain) / (over.excess - under.excess) : stride;
      trial = next(within(trial.gain - trial.excess * gainPerBit, -MAX_GAIN, MAX_GAIN), trial, count);
    }
    return trial;
  }

  #approach(): Trial {
    const { header, channels } = this.frame;
    const offset = header.coding.minResolution === 0 ? LEVEL_OFFSETS.filled : LEVEL_OFFSETS.coded;
    const attempt = (gain: number, widths: readonly number[], count: number): Trial => {
      const level = within(Math.round(this.plainLevel - gain - offset), 0, MAX_LEVEL);
      return this.#price(level, gain, widths, count < WIDTH_TRIES ? APPROACH_WIDTHS : null);
    };
    const first = attempt(FIRST_GAIN, Array<number>(channels.length).fill(0), 0);
    return this.#seek(first, APPROACH, (gain, { widths }, count) => attempt(gain, widths, count));
  }

  /** The scale factors that come nearest to filling the frame at a trial's level and widths. */
  #fill({ level, widths, gain: startGain, excess }: Trial, filling: Seeking): Trial & { factors: Uint8Array } {
    const gain = startGain - within(excess / (filling.slope * this.#room), -MAX_GUESS, MAX_GUESS);
    const chosen = this.frame.coder.workspace.factors.subarray(0, widths.length * BANDS);
    const nearest = { level, gain, widths, excess: Infinity, loss: -Infinity, factors: new Uint8Array(chosen.length) };
    const note = (trial: Trial): Trial => {
      // No price can promise more than a full frame gives, so the least hopeful promise is the nearest to it.
      nearest.loss = Math.max(nearest.loss, trial.loss);
      if (Math.abs(trial.excess) >= Math.abs(nearest.excess)) return trial;
      nearest.excess = trial.excess;
      nearest.factors.set(chosen);
      return trial;
    };
    const first = note(this.#price(level, gain, widths, null));
    this.#seek(first, filling, (next) => note(this.#choose(level, next, widths, null)));
    return nearest;
  }
}
