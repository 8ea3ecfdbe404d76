// The hot steps of HCA, with four of a frame's eight transforms in the lanes of each vector. The twins, which
// explain them, are in src/transform/plain-kernel.ts, and src/transform/workspace.ts lays out the memory.

const BANDS = 128;
const ROW_BYTES = 32;
const SPECTRA_BYTES = BANDS * ROW_BYTES;
const CODEBOOK_BYTES = BANDS * 4;

const REVERSAL = memory.data<u8>([7, 6, 5, 4, 3, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0], 16);
/** 64 complex numbers of eight lanes each. */
const SIGNAL = memory.data(64 * 64, 16);
/** The transforms' output. A row is the last frame's last transform, and then this frame's eight. */
const OUTPUT_ROW_BYTES = 48;
const OUTPUT = memory.data(BANDS * OUTPUT_ROW_BYTES, 16) + 16;

/** Stores the index of the code at the top of `window`, and returns the code's length. */
// @inline
function readCode(window: u64, codebook: usize, to: usize): u64 {
  const bits = u64(load<u16>(codebook));
  const shortCodes = i32(load<u16>(codebook, 2));
  const code = i32((window >> 1) >> (63 - bits));
  store<i32>(to, max(code >> 1, code - shortCodes));
  return bits - u64(code < 2 * shortCodes);
}

export function unpack(
  frame: usize,
  position: i32,
  channels: i32,
  counts: usize,
  codebooks: usize,
  gains: usize,
  spectra: usize,
): i32 {
  let bit = u64(position);
  for (let transform = 0; transform < 8; transform++) {
    for (let channel = 0; channel < channels; channel++) {
      let codebook = codebooks + channel * CODEBOOK_BYTES;
      let to = spectra + channel * SPECTRA_BYTES + transform * 4;
      // Four codes take at most 48 bits, and a load gives at least 57. Bands past the count have codes of no bits.
      for (
        const end = codebook + load<i32>(counts + channel * 4) * 4;
        codebook < end;
        codebook += 16, to += 4 * ROW_BYTES
      ) {
        const bytes = i8x16.swizzle(v128.load64_zero(frame + usize(bit >> 3)), v128.load(REVERSAL));
        let window = u64(i64x2.extract_lane(bytes, 0)) << (bit & 7);
        const first = readCode(window, codebook, to);
        const second = readCode((window <<= first), codebook + 4, to + ROW_BYTES);
        const third = readCode((window <<= second), codebook + 8, to + 2 * ROW_BYTES);
        bit += first + second + third + readCode(window << third, codebook + 12, to + 3 * ROW_BYTES);
      }
    }
  }

  for (let channel = 0; channel < channels; channel++) {
    const start = spectra + channel * SPECTRA_BYTES;
    const coded = load<i32>(counts + channel * 4) * ROW_BYTES;
    for (let at = 0; at < coded; at += 16) {
      const indexes = v128.load(start + at);
      const isOdd = i32x4.shr_s(i32x4.shl(indexes, 31), 31);
      // Minus a half, for an even index, and its complement for an odd one.
      const values = i32x4.sub(i32x4.splat(0), v128.xor(i32x4.shr_s(indexes, 1), isOdd));
      v128.store(
        start + at,
        f32x4.mul(f32x4.convert_i32x4_s(values), v128.load32_splat(gains + (channel * BANDS + (at >> 5)) * 4)),
      );
    }
    memory.fill(start + coded, 0, SPECTRA_BYTES - coded);
  }
  return i32(bit);
}

// @inline
function storeRotated(realAt: usize, imaginaryAt: usize, real: v128, imaginary: v128, cos: v128, sin: v128): void {
  v128.store(realAt, f32x4.sub(f32x4.mul(real, cos), f32x4.mul(imaginary, sin)));
  v128.store(imaginaryAt, f32x4.add(f32x4.mul(real, sin), f32x4.mul(imaginary, cos)));
}

// @inline
function butterfly(low: usize, high: usize, cos: v128, sin: v128): void {
  const real = v128.load(low);
  const imaginary = v128.load(low, 32);
  const otherReal = v128.load(high);
  const otherImaginary = v128.load(high, 32);
  v128.store(low, f32x4.add(real, otherReal));
  v128.store(low, f32x4.add(imaginary, otherImaginary), 32);
  storeRotated(high, high + 32, f32x4.sub(real, otherReal), f32x4.sub(imaginary, otherImaginary), cos, sin);
}

function cosineTransform(spectra: usize, tables: usize): void {
  for (let n = 0; n < 64; n++) {
    const cos = v128.load32_splat(tables + n * 8);
    const sin = v128.load32_splat(tables + n * 8, 4);
    const even = spectra + 2 * n * ROW_BYTES;
    const odd = spectra + (127 - 2 * n) * ROW_BYTES;
    const to = SIGNAL + n * 64;
    storeRotated(to, to + 32, v128.load(even), v128.load(odd), cos, sin);
    storeRotated(to + 16, to + 48, v128.load(even, 16), v128.load(odd, 16), cos, sin);
  }
  for (let half = 32, stride = 8; half > 0; half >>= 1, stride <<= 1) {
    for (let offset = 0; offset < half; offset++) {
      const cos = v128.load32_splat(tables + offset * stride, 1024);
      const sin = v128.load32_splat(tables + offset * stride, 1028);
      for (let low = SIGNAL + offset * 64; low < SIGNAL + 64 * 64; low += half * 128) {
        butterfly(low, low + half * 64, cos, sin);
        butterfly(low + 16, low + half * 64 + 16, cos, sin);
      }
    }
  }
  for (let n = 0; n < 64; n++) {
    const cos = v128.load32_splat(tables + n * 8, 512);
    const sin = v128.load32_splat(tables + n * 8, 516);
    const from = SIGNAL + i32(load<f32>(tables + n * 4, 1792)) * 64;
    const even = OUTPUT + 2 * n * OUTPUT_ROW_BYTES;
    const odd = OUTPUT + (127 - 2 * n) * OUTPUT_ROW_BYTES;
    storeRotated(odd, even, v128.load(from), v128.load(from, 32), cos, sin);
    storeRotated(odd + 16, even + 16, v128.load(from, 16), v128.load(from, 48), cos, sin);
  }
}

// @inline
function storeSamples(to: usize, step: usize, early: v128, late: v128): void {
  const samples = i16x8.narrow_i32x4_s(i32x4.trunc_sat_f32x4_s(early), i32x4.trunc_sat_f32x4_s(late));
  v128.store16_lane(to, samples, 0);
  v128.store16_lane(to + step, samples, 1);
  v128.store16_lane(to + 2 * step, samples, 2);
  v128.store16_lane(to + 3 * step, samples, 3);
  v128.store16_lane(to + 4 * step, samples, 4);
  v128.store16_lane(to + 5 * step, samples, 5);
  v128.store16_lane(to + 6 * step, samples, 6);
  v128.store16_lane(to + 7 * step, samples, 7);
}

export function synthesize(spectra: usize, overlap: usize, tables: usize, samples: usize, channels: i32): void {
  cosineTransform(spectra, tables);
  for (let row = 0; row < 64; row++) {
    store<f32>(OUTPUT + row * OUTPUT_ROW_BYTES - 4, load<f32>(overlap + row * 4));
    store<f32>(overlap + row * 4, load<f32>(OUTPUT + row * OUTPUT_ROW_BYTES, 28));
  }
  const step = usize(channels) * 2 * BANDS;
  for (let at = 0; at < 64; at++) {
    const rise = v128.load32_splat(tables + at * 8, 1280);
    const fall = v128.load32_splat(tables + at * 8, 1284);
    const now = OUTPUT + (64 + at) * OUTPUT_ROW_BYTES;
    const before = OUTPUT + (63 - at) * OUTPUT_ROW_BYTES - 4;
    const a = v128.load(now);
    const b = v128.load(before);
    const c = v128.load(now, 16);
    const d = v128.load(before, 16);
    storeSamples(
      samples + at * channels * 2,
      step,
      f32x4.sub(f32x4.mul(a, rise), f32x4.mul(b, fall)),
      f32x4.sub(f32x4.mul(c, rise), f32x4.mul(d, fall)),
    );
    const early = f32x4.neg(f32x4.add(f32x4.mul(a, fall), f32x4.mul(b, rise)));
    storeSamples(
      samples + (127 - at) * channels * 2,
      step,
      early,
      f32x4.neg(f32x4.add(f32x4.mul(c, fall), f32x4.mul(d, rise))),
    );
  }
}

/** The same sample of four blocks in a row. */
// @inline
function loadSamples(from: usize, step: usize): v128 {
  let samples = i32x4.splat(load<i16>(from));
  samples = i32x4.replace_lane(samples, 1, load<i16>(from + step));
  samples = i32x4.replace_lane(samples, 2, load<i16>(from + 2 * step));
  return f32x4.convert_i32x4_s(i32x4.replace_lane(samples, 3, load<i16>(from + 3 * step)));
}

export function analyze(samples: usize, channels: i32, tables: usize, spectra: usize, scale: f32): void {
  const step = usize(channels) * 2 * BANDS;
  for (let at = 0; at < 64; at++) {
    const rise = v128.load32_splat(tables + at * 8, 1280);
    const fall = v128.load32_splat(tables + at * 8, 1284);
    for (let half: usize = 0; half < 2; half++) {
      const early = samples + at * channels * 2 + half * 4 * step;
      const late = samples + (127 - at) * channels * 2 + half * 4 * step;
      v128.store(
        spectra + (64 + at) * ROW_BYTES + half * 16,
        f32x4.sub(f32x4.mul(loadSamples(early, step), rise), f32x4.mul(loadSamples(late, step), fall)),
      );
      v128.store(
        spectra + (63 - at) * ROW_BYTES + half * 16,
        f32x4.neg(
          f32x4.add(f32x4.mul(loadSamples(early + step, step), fall), f32x4.mul(loadSamples(late + step, step), rise)),
        ),
      );
    }
  }
  cosineTransform(spectra, tables);
  const scales = f32x4.splat(scale);
  for (let band = 0; band < BANDS; band++) {
    const from = OUTPUT + band * OUTPUT_ROW_BYTES;
    v128.store(spectra + band * ROW_BYTES, f32x4.mul(v128.load(from), scales));
    v128.store(spectra + band * ROW_BYTES, f32x4.mul(v128.load(from, 16), scales), 16);
  }
}
