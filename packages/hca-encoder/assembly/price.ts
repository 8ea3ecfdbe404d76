// A band's eight candidates are in the lanes of two vectors.
import {
  BANDS,
  BITS,
  COUNTS,
  FILLS,
  MEANT_NOISE,
  HALVES,
  LARGEST,
  LARGEST_SHORT,
  LOSSES,
  LOWEST,
  NOISE,
  NORM_WORTHS,
  NORMS,
  PER_STEP,
  QUANTIZER_BYTES,
  QUANTIZERS,
  resolutionOf,
  rounded,
  SHORT_BITS,
  SPECTRA,
  STEP,
  THRESHOLDS,
  WORTHS,
} from './workspace';

/** The quantizers at one level of noise, by number and then by scale factor, so that one load fills four lanes. */
const LADDER = memory.data(7 * 64 * 4, 16);
const BAND_SIZES = memory.data(32, 16);
/** Masks that make the first candidate 0, and leave the others. */
const KEPT = memory.data<i32>([0, -1, -1, -1, -1, -1, -1, -1], 16);

function buildLadder(base: usize, noise: i32): void {
  for (let factor = 1; factor < 64; factor++) {
    const quantizer = base + QUANTIZERS + ((factor << 4) | resolutionOf(base, noise, factor)) * QUANTIZER_BYTES;
    for (let at = 0; at <= MEANT_NOISE; at += 4) store<f32>(LADDER + at * 64 + factor * 4, load<f32>(quantizer + at));
  }
}

// @inline
function priceFour(base: usize, slot: i32, first: i32, reluctance: v128): void {
  const rung = LADDER + 4 * (i32(load<u8>(base + slot, LOWEST)) + first);
  const kept = v128.load(KEPT + 4 * first);
  const step = v128.load(rung, STEP * 64);
  const perStep = v128.and(v128.load(rung, PER_STEP * 64), kept);
  const largest = v128.load(rung, LARGEST * 64);
  const largestShort = v128.load(rung, LARGEST_SHORT * 64);
  const edge = f32x4.add(
    f32x4.add(largestShort, v128.load(HALVES)),
    f32x4.mul(f32x4.mul(reluctance, perStep), perStep),
  );
  const fill = v128.and(v128.load32_splat(base + slot * 4, FILLS), kept);
  let error = f32x4.mul(v128.load(rung, NOISE * 64), fill);
  let energy = f32x4.mul(v128.load(rung, MEANT_NOISE * 64), fill);
  let longs = i32x4.splat(0);
  for (let at = 0; at < 32; at += 4) {
    const size = v128.load32_splat(BAND_SIZES + at);
    const steps = f32x4.mul(size, perStep);
    const isLong = f32x4.gt(steps, edge);
    const decoded = f32x4.mul(rounded(steps, isLong, largest, largestShort), step);
    const miss = f32x4.sub(size, decoded);
    error = f32x4.add(error, f32x4.mul(miss, miss));
    energy = f32x4.add(energy, f32x4.mul(decoded, decoded));
    longs = i32x4.sub(longs, isLong);
  }
  const normMiss = f32x4.sub(f32x4.sqrt(energy), v128.load32_splat(base + slot * 4, NORMS));
  const normLoss = f32x4.mul(f32x4.mul(normMiss, normMiss), v128.load32_splat(base + slot * 4, NORM_WORTHS));
  const to = base + slot * 32 + first * 4;
  v128.store(to, f32x4.add(f32x4.mul(error, v128.load32_splat(base + slot * 4, WORTHS)), normLoss), LOSSES);
  v128.store(to, f32x4.add(v128.and(v128.load(rung, SHORT_BITS * 64), kept), f32x4.convert_i32x4_s(longs)), BITS);
}

export function price(base: usize, channel: i32, level: i32, thrift: f32): void {
  const count = load<i32>(base + channel * 4, COUNTS);
  let ladderNoise = -1;
  for (let band = 0, slot = channel * BANDS; band < count; band++, slot++) {
    const noise = i32(load<u8>(base + band, THRESHOLDS)) + level;
    if (noise != ladderNoise) buildLadder(base, (ladderNoise = noise));
    v128.store(BAND_SIZES, f32x4.abs(v128.load(base + slot * 32, SPECTRA)));
    v128.store(BAND_SIZES, f32x4.abs(v128.load(base + slot * 32 + 16, SPECTRA)), 16);
    const reluctance = f32x4.splat((thrift * 0.5) / load<f32>(base + slot * 4, WORTHS));
    priceFour(base, slot, 0, reluctance);
    priceFour(base, slot, 4, reluctance);
  }
}
