// Decodes one channel of IMA ADPCM. The twin is in src/ima/decoder.ts, and src/ima/tables.ts explains the table.

/** Stores the sample after a move, and returns it. */
// @inline
function advance(sample: i32, move: i32, to: usize): i32 {
  sample += move >> 11;
  if (sample != i32(i16(sample))) sample = (sample >> 31) ^ 32767;
  store<i16>(to, sample);
  return sample;
}

/** The move that the lowest four bits of `codes` make from where the last one ended. */
// @inline
function nextMove(table: usize, last: i32, codes: u32): i32 {
  return load<i32>(table + (((last & 0x7f0) | i32(codes & 15)) << 2));
}

/** Returns the state after the last sample: the sample, shifted left by 11, above the table's row. */
export function decode(
  table: usize,
  turn: usize,
  end: usize,
  to: usize,
  channels: i32,
  interleave: i32,
  firstShift: i32,
  sample: i32,
  move: i32,
): i32 {
  const stride = usize(channels) * 2;
  for (; turn < end; turn += channels * interleave) {
    let from = turn;
    for (; firstShift == 0 && from + 4 <= turn + interleave; from += 4) {
      const codes = load<u32>(from);
      sample = advance(sample, (move = nextMove(table, move, codes)), to);
      sample = advance(sample, (move = nextMove(table, move, codes >> 4)), (to += stride));
      sample = advance(sample, (move = nextMove(table, move, codes >> 8)), (to += stride));
      sample = advance(sample, (move = nextMove(table, move, codes >> 12)), (to += stride));
      sample = advance(sample, (move = nextMove(table, move, codes >> 16)), (to += stride));
      sample = advance(sample, (move = nextMove(table, move, codes >> 20)), (to += stride));
      sample = advance(sample, (move = nextMove(table, move, codes >> 24)), (to += stride));
      sample = advance(sample, (move = nextMove(table, move, codes >> 28)), (to += stride));
      to += stride;
    }
    for (; from < turn + interleave; from++, to += stride) {
      const codes = u32(load<u8>(from));
      sample = advance(sample, (move = nextMove(table, move, codes >> firstShift)), to);
      sample = advance(sample, (move = nextMove(table, move, codes >> (4 - firstShift))), (to += stride));
    }
  }
  return (sample << 11) | (move & 0x7f0);
}
