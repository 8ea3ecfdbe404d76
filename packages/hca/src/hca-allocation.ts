import { scaleRatio } from './hca-bands.js';
import type { HcaHeader } from './hca-header.js';
import { HEARING_THRESHOLD_RUNS, RESOLUTION_RUNS } from './tables.js';
import { BANDS, type Workspace } from './transform/workspace.js';

/** The most that a scale factor can stand above the noise, and the most that the noise can stand above it. */
export const MAX_HEIGHT = 160;
const MAX_DEPTH = 800;

export const levelsOf = (resolution: number): number =>
  resolution < 8 ? 2 * resolution + 1 : 2 ** (resolution - 3) - 1;

/** The size that the coefficients of a band stay under. */
export const scaleOf = (factor: number): number => Math.fround(Math.sqrt(BANDS) * scaleRatio(factor - 63));

/** By resolution, as the workspace wants them. */
export const CODEBOOKS = /* @__PURE__ */ new Int32Array(16).map((_zero, resolution) => {
  const bits = Math.ceil(Math.log2(levelsOf(resolution)));
  return bits | ((2 ** bits - levelsOf(resolution)) << 16);
});

/** By scale factor and then by resolution. */
export const GAINS = /* @__PURE__ */ new Float32Array(64 * 16).map(
  (_zero, at) => scaleOf(at >> 4) * Math.fround(2 / levelsOf(at & 15)),
);

function hearingThresholds({ usesHearingThreshold, format }: HcaHeader): Uint8Array {
  if (!usesHearingThreshold) return new Uint8Array(BANDS);
  const curve = HEARING_THRESHOLD_RUNS.flatMap((level, at) =>
    at % 2 === 0 ? Array<number>(HEARING_THRESHOLD_RUNS[at + 1]).fill(level) : [],
  );
  return new Uint8Array(BANDS).map((_zero, band) => curve.at(((band + 1) * format.sampleRate) >> 13) ?? 0xff);
}

/** Gives each band as many levels as its scale stands above the noise that the frame allows. */
export class Allocator {
  /** For each band, how much more noise it is allowed than the frame's level. */
  readonly thresholds: Uint8Array;
  /** By how deep a band lies in the noise, from `-MAX_HEIGHT` on. */
  readonly resolutions: Uint8Array;

  constructor(header: HcaHeader) {
    const { minResolution, maxResolution } = header.coding;
    const falling = RESOLUTION_RUNS.flatMap((length, at) => Array<number>(length).fill(14 - at));
    const resolutions = new Uint8Array(MAX_HEIGHT + MAX_DEPTH).fill(15, 0, MAX_HEIGHT);
    resolutions.set(falling, MAX_HEIGHT);
    this.resolutions = resolutions.map((resolution) => Math.max(minResolution, Math.min(maxResolution, resolution)));
    this.thresholds = hearingThresholds(header);
  }

  /** Sets a channel's codebooks and gains. Bands below `boundary` are allowed one step less noise. */
  allocate(
    { counts, codebooks, gains }: Workspace,
    channel: number,
    scaleFactors: Uint8Array,
    count: number,
    noiseLevel: number,
    boundary: number,
  ): void {
    const { thresholds, resolutions } = this;
    const first = channel * BANDS;
    counts[channel] = count;
    for (let band = 0; band < count; band++) {
      const factor = scaleFactors[band];
      const depth = thresholds[band] + noiseLevel + ((band - boundary) >> 31) + 1 - ((5 * factor) >> 1);
      const resolution = factor === 0 ? 0 : resolutions[MAX_HEIGHT + depth];
      codebooks[first + band] = CODEBOOKS[resolution];
      gains[first + band] = GAINS[(factor << 4) | resolution];
    }
    // The kernel reads four bands at a time.
    for (let band = count; band % 4 > 0; band++) codebooks[first + band] = 0;
  }
}
