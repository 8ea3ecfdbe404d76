import { lazyKernel } from '@crikit/core';
import { WASM_HEX } from '../generated/hca-kernel.js';
import { PlainTransformer } from './plain-kernel.js';
import { ANALYSIS_SCALE, FRAME_SAMPLES, OVERLAP_VALUES, type Transformer, Workspace } from './workspace.js';

interface HcaKernel {
  unpack(
    frame: number,
    position: number,
    channels: number,
    counts: number,
    codebooks: number,
    gains: number,
    spectra: number,
  ): number;
  synthesize(spectra: number, overlap: number, tables: number, samples: number, channels: number): void;
  analyze(samples: number, channels: number, tables: number, spectra: number, scale: number): void;
}

function createTransformer(): Transformer {
  const kernel = lazyKernel<HcaKernel>(WASM_HEX)();
  if (!kernel) return new PlainTransformer();
  const workspace = new Workspace(kernel.memory(kernel.base + Workspace.BYTES), kernel.base);
  const { frame, counts, codebooks, gains, spectra, overlaps, samples, tables } = workspace;
  return {
    workspace,
    unpack: (position, channels) =>
      kernel.exports.unpack(
        frame.byteOffset,
        position,
        channels,
        counts.byteOffset,
        codebooks.byteOffset,
        gains.byteOffset,
        spectra.byteOffset,
      ),
    synthesize(channel, channels) {
      const [spectraAt, overlapAt] = [
        spectra.byteOffset + 4 * channel * FRAME_SAMPLES,
        overlaps.byteOffset + 4 * channel * OVERLAP_VALUES,
      ];
      kernel.exports.synthesize(spectraAt, overlapAt, tables.byteOffset, samples.byteOffset + 2 * channel, channels);
    },
    analyze(channel, channels) {
      const spectraAt = spectra.byteOffset + 4 * channel * FRAME_SAMPLES;
      kernel.exports.analyze(samples.byteOffset + 2 * channel, channels, tables.byteOffset, spectraAt, ANALYSIS_SCALE);
    },
  };
}

let shared: Transformer | undefined;

/** The one transformer. Frames are transformed synchronously, so all streams share it. */
export function sharedTransformer(): Transformer {
  return (shared ??= createTransformer());
}
