import { BANDS, MAX_HEIGHT, TRANSFORMS } from '@crikit/hca/internal';
import { BitWriter } from '../bit-writer.js';
import { CANDIDATES, type Coder, factorAbove, QUANTIZER, SCALES, Workspace } from './workspace.js';

// The kernel works in single precision, so every result is rounded the same way here.
const single = Math.fround;
const { abs, max, min, sqrt } = Math;

/** A scale factor that a difference does not reach is stored in full, after the code that says so. */
const ESCAPE_BITS = 6;
/** Two escapes lead to any candidate and on from it, so one that costs this much more than the cheapest is never chosen. */
const HOPELESS_BITS = 2 * ESCAPE_BITS + 1;
/** Paths are compared in whole units, of which the kernel's 16-bit lanes hold enough. */
const UNITS_PER_BIT = 128;

/** Rounds as the kernel does, with halves going to the even number. */
const nearest = (value: number): number => single(value + 2 ** 23) - 2 ** 23;
const indexOfLeast = (costs: number[]): number => costs.indexOf(min(...costs));

/** The definition of the hot steps. */
export class PlainCoder implements Coder {
  readonly workspace = new Workspace(new ArrayBuffer(Workspace.BYTES), 0);
  /** The sizes of one band's values, in whole steps. */
  readonly #steps = new Float32Array(TRANSFORMS);

  #resolutionOf(slot: number, factor: number, level: number): number {
    const { thresholds, resolutionsByDepth } = this.workspace;
    const depth = thresholds[slot % BANDS] + level + 1 - ((5 * factor) >> 1);
    return factor === 0 ? 0 : resolutionsByDepth[MAX_HEIGHT + depth];
  }

  #factorOf(slot: number, candidate: number): number {
    return candidate === 0 ? 0 : this.workspace.lowest[slot] + candidate;
  }

  /** Rounds a band into `#steps` by the quantizer that starts at `at`, and returns its bits. */
  #round(slot: number, at: number, thrift: number): number {
    const { spectra, worths, quantizers } = this.workspace;
    const perStep = quantizers[at + QUANTIZER.perStep];
    const largestShort = quantizers[at + QUANTIZER.largestShort];
    // Past the edge, the error that the long code saves is worth more than its extra bit.
    const reluctance = single((single(thrift) * 0.5) / worths[slot]);
    const edge = single(largestShort + 0.5 + single(single(reluctance * perStep) * perStep));
    let bits = quantizers[at + QUANTIZER.shortBits];
    for (let transform = 0; transform < TRANSFORMS; transform++) {
      const steps = single(abs(spectra[slot * TRANSFORMS + transform]) * perStep);
      const limit = steps > edge ? quantizers[at + QUANTIZER.largest] : largestShort;
      this.#steps[transform] = min(nearest(steps), limit);
      if (steps > edge) bits++;
    }
    return bits;
  }

  measure(channel: number): boolean {
    const { spectra, counts, sizes, energies, peakFactors, fills } = this.workspace;
    let hasSound = false;
    for (let band = 0, slot = channel * BANDS; band < BANDS; band++, slot++) {
      let peak = (sizes[slot] = energies[slot] = 0);
      for (let at = slot * TRANSFORMS; at < (slot + 1) * TRANSFORMS; at++) {
        sizes[slot] += abs(spectra[at]);
        energies[slot] += single(spectra[at] * spectra[at]);
        peak = max(peak, abs(spectra[at]));
      }
      if (band >= counts[channel]) continue;
      const factor = (peakFactors[slot] = factorAbove(peak));
      fills[slot] = energies[slot] / single(SCALES[factor] * SCALES[factor]);
      hasSound ||= factor > 0;
    }
    return hasSound;
  }

  quantize(channels: number, level: number, boundary: number, thrift: number): number {
    const { spectra, values, counts, factors, resolutions } = this.workspace;
    let bits = 0;
    for (let channel = 0; channel < channels; channel++) {
      for (let band = 0, slot = channel * BANDS; band < counts[channel]; band++, slot++) {
        resolutions[slot] = this.#resolutionOf(slot, factors[slot], band < boundary ? level - 1 : level);
        bits += this.#round(slot, ((factors[slot] << 4) | resolutions[slot]) * QUANTIZER.size, thrift);
        for (let transform = 0, at = slot * TRANSFORMS; transform < TRANSFORMS; transform++, at++)
          values[at] = spectra[at] < 0 ? -this.#steps[transform] : this.#steps[transform];
      }
    }
    return bits;
  }

  /** A candidate's loss counts its squared error, and how far it leaves the band's strength from what it should be. */
  price(channel: number, level: number, thrift: number): void {
    const { spectra, counts, quantizers, worths, norms, normWorths, fills, losses, bits } = this.workspace;
    for (let slot = channel * BANDS; slot < channel * BANDS + counts[channel]; slot++) {
      for (let candidate = 0; candidate < CANDIDATES; candidate++) {
        const factor = this.#factorOf(slot, candidate);
        const at = ((factor << 4) | this.#resolutionOf(slot, factor, level)) * QUANTIZER.size;
        bits[slot * CANDIDATES + candidate] = this.#round(slot, at, thrift);
        // Noise that stands in for a band is all error. It has its full strength at the scale factor of the band's peak.
        let error = single(quantizers[at + QUANTIZER.noise] * fills[slot]);
        let energy = single(quantizers[at + QUANTIZER.meantNoise] * fills[slot]);
        for (let transform = 0; transform < TRANSFORMS; transform++) {
          const decoded = single(this.#steps[transform] * quantizers[at + QUANTIZER.step]);
          const miss = single(abs(spectra[slot * TRANSFORMS + transform]) - decoded);
          error = single(error + single(miss * miss));
          energy = single(energy + single(decoded * decoded));
        }
        const normMiss = single(single(sqrt(energy)) - norms[slot]);
        const normLoss = single(single(normMiss * normMiss) * normWorths[slot]);
        losses[slot * CANDIDATES + candidate] = single(error * worths[slot]) + normLoss;
      }
    }
  }

  /** What each candidate of a band costs above the cheapest. */
  #ownCosts(slot: number, thrift: number): number[] {
    const { losses, bits } = this.workspace;
    const costs = [];
    for (let at = slot * CANDIDATES; at < (slot + 1) * CANDIDATES; at++)
      costs.push(single(single(losses[at] * single(1 / single(thrift))) + bits[at]));
    const least = min(...costs);
    return costs.map((cost) => nearest(min(single(cost - least), HOPELESS_BITS) * UNITS_PER_BIT));
  }

  /** A shortest path over the bands, on which a step costs an escape if it is too long for a difference. */
  choose(channel: number, width: number, thrift: number): void {
    const { counts, factors, losses, bits, totals } = this.workspace;
    const [first, last] = [channel * BANDS, channel * BANDS + counts[channel] - 1];
    const escapeBits = (from: number, to: number): number => (abs(to - from) < 1 << (width - 1) ? 0 : ESCAPE_BITS);
    const ways = new Uint8Array(BANDS * CANDIDATES);
    let paths = this.#ownCosts(first, thrift);
    for (let slot = first + 1; slot <= last; slot++) {
      const before = paths;
      paths = this.#ownCosts(slot, thrift).map((own, candidate) => {
        const factor = this.#factorOf(slot, candidate);
        let best = Infinity;
        for (let way = 0; way < CANDIDATES; way++) {
          const cost = before[way] + UNITS_PER_BIT * escapeBits(this.#factorOf(slot - 1, way), factor);
          if (cost >= best) continue;
          best = cost;
          ways[(slot - first) * CANDIDATES + candidate] = way;
        }
        return best + own;
      });
    }

    totals.set([0, ESCAPE_BITS]);
    for (let slot = last, candidate = indexOfLeast(paths); slot >= first; slot--) {
      factors[slot] = this.#factorOf(slot, candidate);
      totals[0] += losses[slot * CANDIDATES + candidate];
      totals[1] += bits[slot * CANDIDATES + candidate];
      if (slot < last) totals[1] += width + escapeBits(factors[slot], factors[slot + 1]);
      candidate = ways[(slot - first) * CANDIDATES + candidate];
    }
  }

  /** The values 0, 1, -1, 2, -2 and so on are numbered in that order, and the first few numbers take one bit less. */
  pack(channels: number, position: number): void {
    const { frame, counts, values, resolutions, codebooks } = this.workspace;
    const writer = new BitWriter(frame, position);
    for (let transform = 0; transform < TRANSFORMS; transform++) {
      for (let channel = 0; channel < channels; channel++) {
        for (let slot = channel * BANDS; slot < channel * BANDS + counts[channel]; slot++) {
          const [longBits, shortCodes] = [codebooks[resolutions[slot]] & 0xffff, codebooks[resolutions[slot]] >> 16];
          const value = values[slot * TRANSFORMS + transform];
          const index = value > 0 ? 2 * value - 1 : -2 * value;
          if (index < shortCodes) writer.write(longBits - 1, index);
          else writer.write(longBits, index + shortCodes);
        }
      }
    }
  }
}
