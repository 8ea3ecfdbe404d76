import { alignUp, type Effort } from '@crikit/core';
import { checkArgument, instanceOf } from '@crikit/core/internal';
import { bestStartingStep, searchGreedily } from './greedy-search.js';
import { type ImaOptions, resolveLayout } from './layout.js';
import { type ImaState, transitions } from './tables.js';
import { searchTrellis } from './trellis-search.js';

/** The options of {@link encodeIma}. */
export interface ImaEncodeOptions extends ImaOptions {
  /** `fast` takes the nearest code, `normal` (the default) looks a few samples ahead, and `best` searches a trellis. */
  effort?: Effort;
  /** Lets the encoder choose the step index to start from, for a format that stores one in each block. */
  picksStartingStep?: boolean;
}

/** An encoded IMA stream. */
export interface EncodedIma {
  /** The codes, padded with zeros to a whole turn of all channels. */
  bytes: Uint8Array;
  /** The state from which each channel's decoder must start. */
  startingStates: ImaState[];
}

/** Encodes interleaved samples as a raw IMA ADPCM stream. The encoder tracks the signal that a decoder will get. */
export function encodeIma(samples: Int16Array, options: ImaEncodeOptions = {}): EncodedIma {
  checkArgument('samples', samples, instanceOf(Int16Array));
  const { states, firstNibble, interleave, rounding } = resolveLayout(options);
  const { effort = 'normal', picksStartingStep = false } = options;
  const table = transitions(rounding);
  const channels = states.length;
  const source = new Int16Array(Math.floor(samples.length / channels));
  const codes = new Uint8Array(alignUp(source.length, 2 * interleave));
  const bytes = new Uint8Array((codes.length / 2) * channels);
  const firstShift = firstNibble === 'low' ? 0 : 4;

  const startingStates = states.map((state, channel) => {
    for (let at = 0; at < source.length; at++) source[at] = samples[at * channels + channel];
    const start = { ...state };
    if (effort === 'best') start.stepIndex = searchTrellis(table, source, state, codes, picksStartingStep);
    else {
      if (picksStartingStep) start.stepIndex = state.stepIndex = bestStartingStep(table, source, state.sample);
      searchGreedily(table, source, state, codes, effort === 'normal');
    }
    for (let turn = channel * interleave, from = 0; from < codes.length; turn += channels * interleave) {
      for (let to = turn; to < turn + interleave; to++, from += 2)
        bytes[to] = (codes[from] << firstShift) | (codes[from + 1] << (4 - firstShift));
    }
    return start;
  });
  return { bytes, startingStates };
}
