// A band's eight transforms are in the lanes of two vectors.
import {
  BANDS,
  CODEBOOKS,
  COUNTS,
  FACTORS,
  FRAME,
  LARGEST,
  LARGEST_SHORT,
  PER_STEP,
  QUANTIZER_BYTES,
  QUANTIZERS,
  resolutionOf,
  RESOLUTIONS,
  rounded,
  SHORT_BITS,
  SPECTRA,
  THRESHOLDS,
  VALUES,
  WORTHS,
} from './workspace';

/** Quantizes four coefficients, and returns -1 in the lanes of those with a long code. */
// @inline
function quantizeFour(at: usize, perStep: v128, edge: v128, largest: v128, largestShort: v128): v128 {
  const coefficients = v128.load(at, SPECTRA);
  const sizes = f32x4.abs(coefficients);
  const steps = f32x4.mul(sizes, perStep);
  const isLong = f32x4.gt(steps, edge);
  const signs = v128.xor(coefficients, sizes);
  v128.store(at, v128.or(rounded(steps, isLong, largest, largestShort), signs), VALUES);
  return isLong;
}

export function quantize(base: usize, channels: i32, level: i32, boundary: i32, thrift: f32): i32 {
  let longs = i32x4.splat(0);
  let bits: f32 = 0;
  for (let channel = 0; channel < channels; channel++) {
    const count = load<i32>(base + channel * 4, COUNTS);
    for (let band = 0, slot = channel * BANDS; band < count; band++, slot++) {
      const factor = i32(load<u8>(base + slot, FACTORS));
      const noise = i32(load<u8>(base + band, THRESHOLDS)) + level - i32(band < boundary);
      const resolution = select(resolutionOf(base, noise, factor), 0, factor);
      store<u8>(base + slot, resolution, RESOLUTIONS);
      const quantizer = base + QUANTIZERS + ((factor << 4) | resolution) * QUANTIZER_BYTES;
      const perStep = load<f32>(quantizer, PER_STEP);
      const reluctance = (thrift * 0.5) / load<f32>(base + slot * 4, WORTHS);
      const edge = f32x4.splat(load<f32>(quantizer, LARGEST_SHORT) + 0.5 + reluctance * perStep * perStep);
      const perSteps = f32x4.splat(perStep);
      const largest = v128.load32_splat(quantizer, LARGEST);
      const largestShort = v128.load32_splat(quantizer, LARGEST_SHORT);
      longs = i32x4.sub(longs, quantizeFour(base + slot * 32, perSteps, edge, largest, largestShort));
      longs = i32x4.sub(longs, quantizeFour(base + slot * 32 + 16, perSteps, edge, largest, largestShort));
      bits += load<f32>(quantizer, SHORT_BITS);
    }
  }
  longs = i32x4.add(longs, i32x4.shuffle(longs, longs, 2, 3, 0, 1));
  return i32(bits) + i32x4.extract_lane(longs, 0) + i32x4.extract_lane(longs, 1);
}

/** By slot and then by transform, a code and above it its length. */
const CODES = memory.data(8 * BANDS * 32, 16);

// @inline
function codeFour(from: usize, to: usize, shortCodes: v128, longBits: v128): void {
  // Twice the size, less 1 if the value is positive.
  const values = i32x4.trunc_sat_f32x4_s(v128.load(from, VALUES));
  const indexes = i32x4.add(i32x4.shl(i32x4.abs(values), 1), i32x4.gt_s(values, i32x4.splat(0)));
  const isShort = i32x4.gt_s(shortCodes, indexes);
  const codes = i32x4.add(indexes, v128.andnot(shortCodes, isShort));
  v128.store(to, v128.or(codes, i32x4.shl(i32x4.add(longBits, isShort), 16)));
}

export function pack(base: usize, channels: i32, position: i32): void {
  for (let channel = 0; channel < channels; channel++) {
    const end = channel * BANDS + load<i32>(base + channel * 4, COUNTS);
    for (let slot = channel * BANDS; slot < end; slot++) {
      const codebook = base + CODEBOOKS + 4 * i32(load<u8>(base + slot, RESOLUTIONS));
      const shortCodes = i32x4.splat(load<u16>(codebook, 2));
      const longBits = i32x4.splat(load<u16>(codebook));
      codeFour(base + slot * 32, CODES + slot * 32, shortCodes, longBits);
      codeFour(base + slot * 32 + 16, CODES + slot * 32 + 16, shortCodes, longBits);
    }
  }

  let to = base + FRAME + (position >> 3);
  let waiting = u64(position & 7);
  let window = u64(load<u8>(to)) >> (8 - waiting);
  for (let transform = 0; transform < 8; transform++) {
    for (let channel = 0; channel < channels; channel++) {
      let code = CODES + channel * BANDS * 32 + transform * 4;
      for (const end = code + load<i32>(base + channel * 4, COUNTS) * 32; code < end; code += 32) {
        const length = u64(load<u16>(code, 2));
        window = (window << length) | u64(load<u16>(code));
        waiting += length;
        if (waiting < 32) continue;
        waiting -= 32;
        store<u32>(to, bswap<u32>(u32(window >> waiting)));
        to += 4;
      }
    }
  }
  store<u32>(to, bswap<u32>(u32(window << (32 - waiting))));
}
