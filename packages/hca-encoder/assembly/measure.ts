// Four bands are in the lanes of each vector.
import { BANDS, COUNTS, ENERGIES, FILLS, PEAK_FACTORS, SCALES, SIZES, SPECTRA } from './workspace';

const PEAKS = memory.data(BANDS * 4, 16);

// @inline
function sizesOf(at: usize): v128 {
  let sizes = v128.load32_zero(at, SPECTRA);
  sizes = v128.load32_lane(at, sizes, 1, SPECTRA + 32);
  sizes = v128.load32_lane(at, sizes, 2, SPECTRA + 64);
  return f32x4.abs(v128.load32_lane(at, sizes, 3, SPECTRA + 96));
}

/** Adds `step` to a factor if the last scale that this would pass is no more than the peak. */
// @inline
function climb(base: usize, factor: i32, step: i32, peak: f32): i32 {
  return factor + (step & -i32(load<f32>(base + (factor + step - 1) * 4, SCALES) <= peak));
}

export function measure(base: usize, channel: i32): bool {
  const first = channel * BANDS;
  for (let band = 0; band < BANDS; band += 4) {
    let sums = f32x4.splat(0);
    let energies = sums;
    let peaks = sums;
    for (let transform = 0; transform < 8; transform++) {
      const sizes = sizesOf(base + (first + band) * 32 + transform * 4);
      sums = f32x4.add(sums, sizes);
      energies = f32x4.add(energies, f32x4.mul(sizes, sizes));
      peaks = f32x4.pmax(peaks, sizes);
    }
    v128.store(base + (first + band) * 4, sums, SIZES);
    v128.store(base + (first + band) * 4, energies, ENERGIES);
    v128.store(PEAKS + band * 4, peaks);
  }

  const count = load<i32>(base + channel * 4, COUNTS);
  let all = 0;
  for (let band = 0, slot = first; band < count; band++, slot++) {
    const peak = load<f32>(PEAKS + band * 4);
    let factor = climb(base, climb(base, climb(base, 0, 32, peak), 16, peak), 8, peak);
    factor = climb(base, climb(base, climb(base, factor, 4, peak), 2, peak), 1, peak);
    const scale = load<f32>(base + factor * 4, SCALES);
    store<u8>(base + slot, factor, PEAK_FACTORS);
    store<f32>(base + slot * 4, load<f32>(base + slot * 4, ENERGIES) / (scale * scale), FILLS);
    all |= factor;
  }
  return all != 0;
}
