import { BitReader } from './bit-reader.js';
import { Allocator } from './hca-allocation.js';
import { fillNoise, type NoiseBands, panSharedBands, rebuildHighBands, splitMidSide } from './hca-bands.js';
import { Channel, rolesOf } from './hca-channel.js';
import type { HcaHeader } from './hca-header.js';
import { BANDS, FRAME_SAMPLES, type Transformer, TRANSFORMS } from './transform/workspace.js';

const SYNC_BITS = 16;
/** CRI's encoder has been seen to run two bits into the checksum. */
const CHECKSUM_BITS = 14;

/** Sorts the bands that have a scale factor by whether they got any bits. */
function noiseBandsOf({ codedBands, scaleFactors }: Channel, codebooks: Int32Array): NoiseBands {
  const bands: NoiseBands = { empty: [], coded: [] };
  for (let band = 0; band < codedBands; band++)
    if (scaleFactors[band] > 0) (codebooks[band] === 0 ? bands.empty : bands.coded).push(band);
  return bands;
}

function substitute(table: Uint8Array, from: Uint8Array, to: Uint8Array): void {
  for (let at = 0; at < from.length; at++) to[at] = table[from[at]];
}

/** Decodes the frames of one file in the transformer's workspace. The caller keeps the overlaps between its calls. */
export class FrameDecoder {
  /** The state of the noise generator. */
  random = 1;
  readonly #channels: Channel[];
  readonly #spectra: Float32Array[];
  readonly #allocator: Allocator;
  readonly #isPlain: boolean;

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
    this.#allocator = new Allocator(header);
    this.#isPlain = cipher.every((value, at) => value === at);
  }

  /** Reads a frame's spectra. Returns the bit at which they end, or null if the frame makes no sense. */
  unpack(stored: Uint8Array): number | null {
    const { workspace } = this.transformer;
    if (this.#isPlain) workspace.frame.set(stored);
    else substitute(this.cipher, stored, workspace.frame);
    const reader = new BitReader(workspace.frameView, SYNC_BITS);
    const [noiseLevel, boundary] = [reader.read(9), reader.read(7)];
    for (let index = 0; index < this.#channels.length; index++) {
      const channel = this.#channels[index];
      if (!channel.read(reader)) return null;
      this.#allocator.allocate(workspace, index, channel.scaleFactors, channel.codedBands, noiseLevel, boundary);
    }
    const end = this.transformer.unpack(reader.position, this.#channels.length);
    return end + CHECKSUM_BITS <= 8 * stored.length ? end : null;
  }

  #fillNoise(): void {
    const { codebooks } = this.transformer.workspace;
    const bands = this.#channels.map((channel, index) => noiseBandsOf(channel, codebooks.subarray(index * BANDS)));
    for (let transform = 0; transform < TRANSFORMS; transform++) {
      this.#channels.forEach((channel, index) => {
        if (this.header.usesMidSide && channel.role !== 'left') return;
        this.random = fillNoise(this.#spectra[index], transform, channel, bands[index], this.random);
      });
    }
  }

  /** Turns the frame that was just unpacked into the workspace's samples, multiplied by `gain` before they are clamped. */
  finish(gain = 1): void {
    const channels = this.#channels;
    if (this.header.coding.minResolution === 0) this.#fillNoise();
    for (let index = 0; index < channels.length; index++) {
      const channel = channels[index];
      if (channel.role === 'right') {
        panSharedBands(this.#spectra[index - 1], this.#spectra[index], channel, this.header);
        if (this.header.usesMidSide) splitMidSide(this.#spectra[index - 1], this.#spectra[index], this.header);
      } else if (this.header.coding.bandsPerGroup) rebuildHighBands(this.#spectra[index], channel, this.header);
    }
    if (gain !== 1) for (const spectra of this.#spectra) for (let at = 0; at < FRAME_SAMPLES; at++) spectra[at] *= gain;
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
