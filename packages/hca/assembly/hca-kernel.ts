// The hot steps of HCA, with four of a frame's eight transforms in the lanes of each vector. The twins, which
// explain them, are in src/transform/plain-kernel.ts, and src/transform/workspace.ts lays out the memory.

const BANDS = 128;
const ROW_BYTES = 32;
const SPECTRA_BYTES = BANDS * ROW_BYTES;

const REVERSAL = memory.data<u8>([15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0], 16);
/** A frame's codes, stored backwards from this end, so that a plain load gives them in order. A code has at most 12 bits. */
const BACKWARDS_BYTES = 16 * 8 * BANDS * 2;
const BACKWARDS_END = memory.data(BACKWARDS_BYTES, 16) + BACKWARDS_BYTES;
/** For each channel and band: the window below which a code is one bit shorter, and the length of the others. */
const RULES = memory.data(16 * BANDS * 16, 16);
/** 64 complex numbers of eight lanes each. */
const SIGNAL = memory.data(64 * 64, 16);
/** The transforms' output. A row is the last frame's last transform, and then this frame's eight. */
const OUTPUT_ROW_BYTES = 48;
const OUTPUT = memory.data(BANDS * OUTPUT_ROW_BYTES, 16) + 16;

/** Stores the bits that a code starts with, and returns its length. Each code waits for this, so the rest comes later. */
// @inline
function passCode(window: u64, rule: usize, to: usize): u64 {
  store<u32>(to, u32(window >> 32));
  return load<u64>(rule, 8) - u64(window < load<u64>(rule));
}

/** Fills RULES, and returns the most bits that one transform can take. */
function layOutRules(channels: i32, counts: usize, codebooks: usize): i32 {
  let most = 0;
  for (let channel = 0; channel < channels; channel++) {
    const first = channel * BANDS;
    for (let band = first, end = first + ((load<i32>(counts + channel * 4) + 3) & ~3); band < end; band++) {
      const bits = u64(load<u16>(codebooks + band * 4));
      store<u64>(RULES + band * 16, (u64(load<u16>(codebooks + band * 4, 2)) << 2) << (63 - bits));
      store<u64>(RULES + band * 16, bits, 8);
      most += i32(bits);
    }
  }
  return most;
}

/** Turns the starts of four codes into their values. */
// @inline
function storeValues(at: usize, bits: i32, shortCodes: v128, gain: v128): void {
  const codes = i32x4.shr_u(i32x4.shr_u(v128.load(at), 1), 31 - bits);
  const indexes = i32x4.max_s(i32x4.shr_u(codes, 1), i32x4.sub(codes, shortCodes));
  const isOdd = i32x4.shr_s(i32x4.shl(indexes, 31), 31);
  // Minus a half, for an even index, and its complement for an odd one.
  const values = i32x4.neg(v128.xor(i32x4.shr_s(indexes, 1), isOdd));
  v128.store(at, f32x4.mul(f32x4.convert_i32x4_s(values), gain));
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
  const mostBytes = layOutRules(channels, counts, codebooks);
  for (let at = 0; at < mostBytes + 9; at += 16)
    v128.store(BACKWARDS_END - 16 - at, i8x16.swizzle(v128.load(frame + (position >> 3) + at), v128.load(REVERSAL)));

  let bit = u64(position & 7);
  for (let transform = 0; transform < 8; transform++) {
    for (let channel = 0; channel < channels; channel++) {
      let rule = RULES + channel * BANDS * 16;
      let to = spectra + channel * SPECTRA_BYTES + transform * 4;
      // Four codes take at most 48 bits, and a load gives at least 57. Bands past the count have codes of no bits.
      for (const end = rule + load<i32>(counts + channel * 4) * 16; rule < end; rule += 64, to += 4 * ROW_BYTES) {
        let window = load<u64>(BACKWARDS_END - 8 - usize(bit >> 3)) << (bit & 7);
        const first = passCode(window, rule, to);
        const second = passCode((window <<= first), rule + 16, to + ROW_BYTES);
        const third = passCode((window <<= second), rule + 32, to + 2 * ROW_BYTES);
        bit += first + second + third + passCode(window << third, rule + 48, to + 3 * ROW_BYTES);
      }
    }
  }

  for (let channel = 0; channel < channels; channel++) {
    const count = load<i32>(counts + channel * 4);
    for (let band = channel * BANDS; band < channel * BANDS + count; band++) {
      const bits = i32(load<u16>(codebooks + band * 4));
      const shortCodes = i32x4.splat(load<u16>(codebooks + band * 4, 2));
      const gain = v128.load32_splat(gains + band * 4);
      storeValues(spectra + band * ROW_BYTES, bits, shortCodes, gain);
      storeValues(spectra + band * ROW_BYTES + 16, bits, shortCodes, gain);
    }
    memory.fill(spectra + channel * SPECTRA_BYTES + count * ROW_BYTES, 0, (BANDS - count) * ROW_BYTES);
  }
  return (position & ~7) + i32(bit);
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
