import { FrameDecoder } from './hca-frame-decoder.js';
import { isIntact } from './hca-frames.js';
import type { HcaHeader } from './hca-header.js';
import { sharedTransformer } from './transform/transformer.js';
import { FRAME_SAMPLES, OVERLAP_VALUES } from './transform/workspace.js';

/** All that decoding carries from one frame to the next. */
export interface State {
  random: number;
  overlaps: Float32Array;
}

/** A frame that was silenced, by its place in its run. `reason` follows the frame's name. */
export interface Fault {
  at: number;
  reason: string;
}

/** Decodes runs of one file's frames. */
export class RunDecoder {
  /** The state before the first frame. */
  readonly fresh: State;
  readonly #decoder: FrameDecoder;

  /** @param cipher For each stored byte, its plain value. */
  constructor(
    readonly header: HcaHeader,
    readonly cipher: Uint8Array,
    readonly gain: number,
  ) {
    this.fresh = { random: 1, overlaps: new Float32Array(header.format.numChannels * OVERLAP_VALUES) };
    this.#decoder = new FrameDecoder(header, cipher, sharedTransformer());
  }

  /** Fills `samples` from the frames in `stored`, and with silence after them. */
  decode(state: State, stored: Uint8Array, samples: Int16Array): { state: State; faults: Fault[] } {
    const [decoder, { workspace }, { lenFrame }] = [this.#decoder, sharedTransformer(), this.header.coding];
    const frameSamples = workspace.samples.subarray(0, FRAME_SAMPLES * this.header.format.numChannels);
    const faults: Fault[] = [];
    workspace.overlaps.set(state.overlaps);
    decoder.random = state.random;
    for (let at = 0; at * lenFrame < stored.length; at++) {
      const frame = stored.subarray(at * lenFrame, (at + 1) * lenFrame);
      const reason = !isIntact(frame) ? 'has a bad checksum' : decoder.unpack(frame) === null ? 'makes no sense' : null;
      if (reason) decoder.finishWithSilence();
      else decoder.finish(this.gain);
      samples.set(frameSamples, at * frameSamples.length);
      if (reason) faults.push({ at, reason });
    }
    samples.fill(0, (stored.length / lenFrame) * frameSamples.length);
    return { state: { random: decoder.random, overlaps: workspace.overlaps.slice(0, state.overlaps.length) }, faults };
  }
}
