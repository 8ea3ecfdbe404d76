import { BitReader } from './bit-reader.js';
import { fillNoise, type NoiseBands, panSharedBands, rebuildHighBands, scaleRatio } from './hca-bands.js';
import { Channel, rolesOf } from './hca-channel.js';
import type { HcaHeader } from './hca-header.js';
import { HEARING_THRESHOLD_RUNS, RESOLUTION_RUNS } from './tables.js';
import { BANDS, FRAME_SAMPLES, type Transformer, TRANSFORMS } from './transform/workspace.js';

const SYNC_BITS = 16;
/** CRI's encoder has been seen to run two bits into the checksum. */
const CHECKSUM_BITS = 14;

const levelsOf = (resolution: number): number => (resolution < 8 ? 2 * resolution + 1 : 2 ** (resolution - 3) - 1);

/** What depends only on a resolution or on a scale factor. */
function createTables(): {
  bits: Uint8Array;
  shortCodes: Uint8Array;
  steps: Float32Array;
  scales: Float32Array;
  resolutions: Uint8Array;
} {
  const bits = new Uint8Array(16).map((_zero, resolution) => Math.ceil(Math.log2(levelsOf(resolution))));
  return {
    bits,
    shortCodes: bits.map((count, resolution) => 2 ** count - levelsOf(resolution)),
    steps: new Float32Array(16).map((_zero, resolution) => 2 / levelsOf(resolution)),
    scales: new Float32Array(64).map((_zero, factor) => Math.sqrt(BANDS) * scaleRatio(factor - 63)),
    resolutions: Uint8Array.of(15, ...RESOLUTION_RUNS.flatMap((length, at) => Array<number>(length).fill(14 - at)), 0),
  };
}

let sharedTables: ReturnType<typeof createTables> | undefined;

function hearingThresholds({ usesHearingThreshold, format }: HcaHeader): Uint8Array {
  if (!usesHearingThreshold) return new Uint8Array(BANDS);
  const curve = HEARING_THRESHOLD_RUNS.flatMap((level, at) =>
    at % 2 === 0 ? Array<number>(HEARING_THRESHOLD_RUNS[at + 1]).fill(level) : [],
  );
  return new Uint8Array(BANDS).map((_zero, band) => curve.at(((band + 1) * format.sampleRate) >> 13) ?? 0xff);
}

/** Decodes the frames of one file in the transformer's workspace. The caller keeps the overlaps between its calls. */
export class FrameDecoder {
  /** The state of the noise generator. */
  random = 1;
  readonly #tables = (sharedTables ??= createTables());
  readonly #channels: Channel[];
  readonly #spectra: Float32Array[];
  readonly #thresholds: Uint8Array;
  #noise: NoiseBands[] = [];

  /** @param cipher For each stored byte, its plain value. */
  constructor(
    private readonly header: HcaHeader,
    private readonly cipher: Uint8Array,
    private readonly transformer: Transformer,
  ) {
    this.#channels = rolesOf(header).map((role) => new Channel(role, header));
    this.#spectra = this.#channels.map((_channel, at) =>
      transformer.workspace.spectra.subarray(at * FRAME_SAMPLES, (at + 1) * FRAME_SAMPLES),
    );
    this.#thresholds = hearingThresholds(header);
  }

  /** Gives each band as many levels as its scale stands above the noise that the frame allows. */
  #allocate(index: number, noiseLevel: number, boundary: number): void {
    const { codedBands, scaleFactors } = this.#channels[index];
    const { counts, codebooks, gains } = this.transformer.workspace;
    const { bits, shortCodes, steps, scales, resolutions } = this.#tables;
    const { minResolution, maxResolution } = this.header.coding;
    const thresholds = this.#thresholds;
    const noise = this.#noise.at(index);
    counts[index] = codedBands;
    for (let band = 0, at = index * BANDS; band < BANDS; band++, at++) {
      const factor = band < codedBands ? scaleFactors[band] : 0;
      let resolution = 0;
      if (factor > 0) {
        const depth = thresholds[band] + noiseLevel + (band < boundary ? 1 : 2) - ((5 * factor) >> 1);
        resolution = resolutions[Math.max(0, Math.min(resolutions.length - 1, depth))];
        resolution = Math.max(minResolution, Math.min(maxResolution, resolution));
        if (noise) (resolution === 0 ? noise.empty : noise.coded).push(band);
      }
      codebooks[2 * at] = bits[resolution];
      codebooks[2 * at + 1] = shortCodes[resolution];
      gains[at] = scales[factor] * steps[resolution];
    }
  }

  /** Reads a frame's spectra. Returns the bit at which they end, or null if the frame makes no sense. */
  unpack(stored: Uint8Array): number | null {
    const { frame } = this.transformer.workspace;
    const { cipher } = this;
    for (let at = 0; at < stored.length; at++) frame[at] = cipher[stored[at]];
    const reader = new BitReader(frame, SYNC_BITS);
    const [noiseLevel, boundary] = [reader.read(9), reader.read(7)];
    if (this.header.coding.minResolution === 0) this.#noise = this.#channels.map(() => ({ empty: [], coded: [] }));
    for (let index = 0; index < this.#channels.length; index++) {
      if (!this.#channels[index].read(reader)) return null;
      this.#allocate(index, noiseLevel, boundary);
    }
    const end = this.transformer.unpack(reader.position, this.#channels.length);
    return end + CHECKSUM_BITS <= 8 * stored.length ? end : null;
  }

  /** Whether a frame makes sense and has only zeros after its spectra, which under a wrong key it seldom has. */
  isPlausible(stored: Uint8Array): boolean {
    const end = this.unpack(stored);
    return end !== null && stored.subarray(Math.ceil(end / 8), -2).every((byte) => byte === 0);
  }

  /** Turns the frame that was just unpacked into the workspace's samples. */
  finish(): void {
    const channels = this.#channels;
    for (let transform = 0; transform < TRANSFORMS; transform++) {
      for (let index = 0; index < this.#noise.length; index++) {
        this.random = fillNoise(this.#spectra[index], transform, channels[index], this.#noise[index], this.random);
      }
    }
    for (let index = 0; index < channels.length; index++) {
      const channel = channels[index];
      if (channel.role === 'right')
        panSharedBands(this.#spectra[index - 1], this.#spectra[index], channel, this.header);
      else if (this.header.coding.bandsPerGroup) rebuildHighBands(this.#spectra[index], channel, this.header);
    }
    for (let index = 0; index < channels.length; index++) this.transformer.synthesize(index, channels.length);
  }

  /** Gives silence in place of a frame, after letting the one before it ring out. */
  finishWithSilence(): void {
    for (const [index, spectra] of this.#spectra.entries()) {
      spectra.fill(0);
      this.transformer.synthesize(index, this.#spectra.length);
    }
  }
}
