import type { Effort } from '@crikit/core';
import { BANDS, FRAME_SAMPLES, type HcaHeader, seal, sharedTransformer } from '@crikit/hca/internal';
import { BitWriter } from '../bit-writer.js';
import { OVERLAP_SAMPLES } from '../hca-layout.js';
import { sharedCoder } from '../kernel/coder.js';
import { fitByLevel, fitByRounding, plainLevel } from './fitting.js';
import { Frame, type Precision } from './frame.js';
import { leanModels, scaleGroupsPlainly, scaleGroupsTo } from './high-bands.js';
import { shareBands } from './joint-stereo.js';
import { trackNoise } from './noise.js';
import { Search } from './search.js';
import { writeSideInformation } from './side-information.js';
import { hasScarceBands } from './worths.js';

const SYNC_BITS = 16;

/** Encodes frames, each by itself, in stages. It uses the shared workspaces, so it is made for one synchronous run. */
export class FrameEncoder {
  readonly #frame: Frame;

  /** @param cipher For each plain byte, the byte to store. */
  constructor(
    header: HcaHeader,
    private readonly effort: Effort,
    private readonly cipher: Uint8Array | null,
    coder = sharedCoder(),
  ) {
    this.#frame = new Frame(header, coder);
  }

  /** Fills `bytes` with frames. `samples` goes on for 128 past the last. */
  encode(samples: Int16Array, bytes: Uint8Array): void {
    const { channels, header } = this.#frame;
    const { lenFrame } = header.coding;
    for (let index = 0; index * lenFrame < bytes.length; index++) {
      const start = index * FRAME_SAMPLES * channels.length;
      this.#transform(samples.subarray(start, start + (FRAME_SAMPLES + OVERLAP_SAMPLES) * channels.length));
      const isSilent = !this.#measure();
      this.#write(isSilent ? null : this.#allocate(), bytes.subarray(index * lenFrame, (index + 1) * lenFrame));
    }
  }

  #transform(samples: Int16Array): void {
    const { channels, coder } = this.#frame;
    const transformer = sharedTransformer();
    transformer.workspace.samples.set(samples);
    for (let index = 0; index < channels.length; index++) transformer.analyze(index, channels.length);
    coder.workspace.spectra.set(transformer.workspace.spectra.subarray(0, channels.length * FRAME_SAMPLES));
    for (let index = 0; index < channels.length; index++)
      if (channels[index].role === 'left') shareBands(this.#frame, index);
  }

  /** Returns whether there is anything to code. */
  #measure(): boolean {
    const { channels, coder } = this.#frame;
    return channels.filter((_channel, index) => coder.measure(index)).length > 0;
  }

  #takePeakFactors(): void {
    const { channels, coder } = this.#frame;
    const { factors, peakFactors, worths } = coder.workspace;
    factors.fill(0);
    channels.forEach(({ codedBands }, index) =>
      factors.set(peakFactors.subarray(index * BANDS, index * BANDS + codedBands), index * BANDS),
    );
    // Rounding to the nearest takes no notice of the worths, but divides by them.
    worths.fill(1, 0, channels.length * BANDS);
  }

  /** Settles the scale factors as CRI's encoder does, and then improves on them if the effort allows. */
  #allocate(): Precision {
    const frame = this.#frame;
    this.#takePeakFactors();
    if (hasScarceBands(frame.header)) return this.#allocateScarce();
    if (this.effort === 'fast') return fitByLevel(frame, 0);
    return fitByRounding(frame, new Search(frame, plainLevel(frame)).run(this.effort, null));
  }

  /** The same where high bands are made of the coded ones. A search must leave them as strong as they are without it. */
  #allocateScarce(): Precision {
    const frame = this.#frame;
    const { channels, header } = frame;
    const level = plainLevel(frame);
    this.#quantize({ level, boundary: 0, thrift: 0 });
    const groupEnergies = channels.map((_channel, index) => scaleGroupsPlainly(frame, index));
    if (this.effort === 'fast') return fitByLevel(frame, 0);

    const correctNoise = header.coding.minResolution === 0 ? trackNoise(frame) : null;
    const revise = (precision: Precision): void => {
      this.#quantize(precision);
      correctNoise?.();
    };
    for (let index = 0; index < channels.length; index++) leanModels(frame, index, level);
    const precision = new Search(frame, level).run(this.effort, correctNoise && revise);
    revise(precision);
    groupEnergies.forEach((energies, index) => scaleGroupsTo(frame, index, energies));
    return fitByRounding(frame, precision);
  }

  #quantize({ level, boundary, thrift }: Precision): void {
    this.#frame.coder.quantize(this.#frame.channels.length, level, boundary, thrift);
  }

  /** Silence is all zeros, as CRI's encoder writes it. */
  #write(precision: Precision | null, stored: Uint8Array): void {
    const { channels, coder } = this.#frame;
    const { frame: plain } = coder.workspace;
    plain.fill(0, 0, stored.length);
    const writer = new BitWriter(plain, 0);
    writer.write(SYNC_BITS, 0xffff);
    if (precision) {
      this.#quantize(precision);
      writer.write(9, precision.level);
      writer.write(7, precision.boundary);
      writeSideInformation(this.#frame, writer);
      coder.pack(channels.length, writer.position);
    }
    const { cipher } = this;
    if (cipher) for (let at = 0; at < stored.length; at++) stored[at] = cipher[plain[at]];
    else stored.set(plain.subarray(0, stored.length));
    seal(stored);
  }
}
