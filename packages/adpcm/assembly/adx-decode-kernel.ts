// Decodes standard ADX (encoding 3, 18-byte blocks, mono or stereo). The twin is src/adx/plain-decoder.ts.
//
// The recurrence is serial, but it forgets: a decoder that starts with the wrong history soon falls into exact step.
// So the frames are cut into stretches that decode side by side in eight lanes, all but the first from a guess, and
// then the start of each stretch is decoded again from the true history until it meets what is already there.

const BLOCK_BYTES: usize = 18;
const LANES = 8;
const MIN_STRETCH_FRAMES = 32;

/** A frame's 8 words of codes, each a vector with a lane a block, and then its 32 vectors of samples. */
const CODES = memory.data(8 * 16, 16);
const SAMPLES = memory.data(32 * 16, 16);

// @inline
function zipLow16(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

// @inline
function zipHigh16(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** Transposes four vectors of 32-bit cells into rows that lie `stride` bytes apart. */
// @inline
function storeTransposed32(a: v128, b: v128, c: v128, d: v128, to: usize, stride: usize): void {
  const abLow = v128.shuffle<i32>(a, b, 0, 4, 1, 5);
  const abHigh = v128.shuffle<i32>(a, b, 2, 6, 3, 7);
  const cdLow = v128.shuffle<i32>(c, d, 0, 4, 1, 5);
  const cdHigh = v128.shuffle<i32>(c, d, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<i64>(abLow, cdLow, 0, 2));
  v128.store(to + stride, v128.shuffle<i64>(abLow, cdLow, 1, 3));
  v128.store(to + 2 * stride, v128.shuffle<i64>(abHigh, cdHigh, 0, 2));
  v128.store(to + 3 * stride, v128.shuffle<i64>(abHigh, cdHigh, 1, 3));
}

/** Transposes eight rows of 16-bit cells. They come in pairs: `near` bytes apart within one, `far` from one to the next. */
// @inline
function transpose16(from: usize, near: usize, far: usize, to: usize, stride: usize): void {
  const a = v128.load(from);
  const b = v128.load(from + near);
  const c = v128.load(from + far);
  const d = v128.load(from + far + near);
  const e = v128.load(from + 2 * far);
  const f = v128.load(from + 2 * far + near);
  const g = v128.load(from + 3 * far);
  const h = v128.load(from + 3 * far + near);
  storeTransposed32(zipLow16(a, b), zipLow16(c, d), zipLow16(e, f), zipLow16(g, h), to, stride);
  storeTransposed32(zipHigh16(a, b), zipHigh16(c, d), zipHigh16(e, f), zipHigh16(g, h), to + 4 * stride, stride);
}

/** Four lanes' next samples, before clamping. `codes` holds each code twice and `scales` holds `w` and 1. */
// @inline
function step(history: v128, codes: v128, scales: v128, first: v128, second: v128, split: bool): v128 {
  const residual = i32x4.dot_i16x8_s(codes, scales);
  const sum = i32x4.add(residual, i32x4.shr_s(i32x4.dot_i16x8_s(history, first), 12));
  return split ? i32x4.add(sum, i32x4.shr_s(i32x4.dot_i16x8_s(history, second), 12)) : sum;
}

// @inline
function decodeLanes(
  from: usize,
  to: usize,
  frames: i32,
  channels: i32,
  history: usize,
  c1: i32,
  c2: i32,
  split: bool,
): void {
  const stretchBytes = usize(frames * channels) * BLOCK_BYTES;
  const stretchSampleBytes = usize(frames * channels) * 64;
  const near = channels == 2 ? BLOCK_BYTES : stretchBytes;
  const far = channels == 2 ? stretchBytes : 2 * stretchBytes;
  const first = i32x4.splat(split ? c1 : (c2 << 16) | c1);
  const second = i32x4.splat(c2 << 16);
  const ones = i16x8.splat(1);

  let newer = i16x8.replace_lane(i16x8.splat(0), 0, load<i16>(history));
  let older = i16x8.replace_lane(i16x8.splat(0), 0, load<i16>(history, 2));
  if (channels == 2) {
    newer = i16x8.replace_lane(newer, 1, load<i16>(history, 4));
    older = i16x8.replace_lane(older, 1, load<i16>(history, 6));
  }

  for (let frame = 0; frame < frames; frame++) {
    let words = v128.load_splat<u16>(from);
    words = v128.load16_lane(from + near, words, 1);
    words = v128.load16_lane(from + far, words, 2);
    words = v128.load16_lane(from + far + near, words, 3);
    words = v128.load16_lane(from + 2 * far, words, 4);
    words = v128.load16_lane(from + 2 * far + near, words, 5);
    words = v128.load16_lane(from + 3 * far, words, 6);
    words = v128.load16_lane(from + 3 * far + near, words, 7);
    words = v128.or(i16x8.shl(words, 8), i16x8.shr_u(words, 8));
    const scalesLow = zipLow16(words, ones);
    const scalesHigh = zipHigh16(words, ones);
    transpose16(from + 2, near, far, CODES, 16);

    let sample = SAMPLES;
    for (let word: usize = 0; word < 8; word++) {
      let packed = v128.load(CODES + word * 16);
      packed = v128.or(i16x8.shl(packed, 8), i16x8.shr_u(packed, 8));
      for (let nibble = 0; nibble < 4; nibble++) {
        const codes = i16x8.shr_s(packed, 12);
        packed = i16x8.shl(packed, 4);
        const low = step(zipLow16(newer, older), zipLow16(codes, codes), scalesLow, first, second, split);
        const high = step(zipHigh16(newer, older), zipHigh16(codes, codes), scalesHigh, first, second, split);
        older = newer;
        newer = i16x8.narrow_i32x4_s(low, high);
        v128.store(sample, newer);
        sample += 16;
      }
    }

    if (channels == 2) {
      for (let at = SAMPLES; at < SAMPLES + 512; at += 64, to += 16) {
        storeTransposed32(
          v128.load(at),
          v128.load(at, 16),
          v128.load(at, 32),
          v128.load(at, 48),
          to,
          stretchSampleBytes,
        );
      }
    } else {
      for (let at = SAMPLES; at < SAMPLES + 512; at += 128, to += 16) transpose16(at, 16, 32, to, stretchSampleBytes);
    }
    from += usize(channels) * BLOCK_BYTES;
  }
}

/** Decodes one channel in order. With `untilMerged`, it stops once a block ends as the one that it overwrote did. */
function decodeSerial(
  from: usize,
  to: usize,
  frames: i32,
  channels: i32,
  newer: i32,
  older: i32,
  c1: i32,
  c2: i32,
  split: bool,
  untilMerged: bool,
): void {
  const stride = usize(channels) * 2;
  for (let frame = 0; frame < frames; frame++) {
    const scale = ((i32(load<u8>(from)) << 8) | i32(load<u8>(from, 1))) + 1;
    const newerBefore = i32(load<i16>(to + 31 * stride));
    const olderBefore = i32(load<i16>(to + 30 * stride));
    for (let at: usize = 0; at < 32; at++, to += stride) {
      const code = (i32(load<u8>(from + (at >> 1), 2)) << (24 + 4 * i32(at & 1))) >> 28;
      const prediction = split ? ((c1 * newer) >> 12) + ((c2 * older) >> 12) : (c1 * newer + c2 * older) >> 12;
      older = newer;
      newer = code * scale + prediction;
      if (newer != i32(i16(newer))) newer = newer < 0 ? -32768 : 32767;
      store<i16>(to, newer);
    }
    if (untilMerged && newer == newerBefore && older == olderBefore) return;
    from += usize(channels) * BLOCK_BYTES;
  }
}

/** `history` holds two 16-bit samples a channel, newest first. `split` selects version 3's rounding. */
export function decode(
  from: usize,
  to: usize,
  frames: i32,
  channels: i32,
  history: usize,
  c1: i32,
  c2: i32,
  split: bool,
): void {
  const stretches = LANES / channels;
  const stretch = frames / stretches >= MIN_STRETCH_FRAMES ? frames / stretches : 0;
  // Two calls, so that the rounding is a constant in each inlined copy.
  if (split) decodeLanes(from, to, stretch, channels, history, c1, c2, true);
  else decodeLanes(from, to, stretch, channels, history, c1, c2, false);

  const stride = usize(channels) * 2;
  for (let index = 1; index <= stretches; index++) {
    const start = index * stretch;
    const isSeam = index < stretches;
    for (let channel = 0; channel < channels; channel++) {
      const blocks = from + usize(start * channels + channel) * BLOCK_BYTES;
      const samples = to + usize(start * 32 * channels + channel) * 2;
      const newer = load<i16>(start > 0 ? samples - stride : history + usize(channel) * 4);
      const older = load<i16>(start > 0 ? samples - 2 * stride : history + usize(channel) * 4 + 2);
      decodeSerial(blocks, samples, isSeam ? stretch : frames - start, channels, newer, older, c1, c2, split, isSeam);
    }
  }
}
