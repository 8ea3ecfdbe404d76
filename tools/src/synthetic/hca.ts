// HCA files of any shape, made apart from the code of the decoder and the encoder. Their keys cannot be recovered.
import { seededRandom } from './signals.js';

/** The shape of a made-up HCA. */
export interface HcaShape {
  version?: number;
  channels?: number;
  frameCount?: number;
  frameBytes?: number;
  minResolution?: number;
  /** All bands, base bands, stereo bands, and bands in a rebuilt group. */
  bands?: [number, number, number, number];
  /** First frame, last frame, samples before and samples after. */
  loop?: [number, number, number, number];
  seed?: number;
}

/** Ends a header or a frame with its CRC-16. */
export function sealHca(bytes: Uint8Array): Uint8Array {
  let sum = 0;
  for (const byte of bytes.subarray(0, -2)) {
    sum ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) sum = (sum << 1) ^ (sum & 0x8000 ? 0x18005 : 0);
  }
  bytes.set([sum >> 8, sum], bytes.length - 2);
  return bytes;
}

class BitWriter {
  readonly bytes: Uint8Array;
  #position = 0;

  constructor(length: number) {
    this.bytes = new Uint8Array(length);
  }

  write(...fields: [bits: number, value: number][]): void {
    for (const [bits, value] of fields) {
      for (let bit = bits - 1; bit >= 0; bit--, this.#position++)
        this.bytes[this.#position >> 3] |= ((value >>> bit) & 1) << (7 - (this.#position & 7));
    }
  }

  text(text: string): void {
    for (const letter of text) this.write([8, letter.charCodeAt(0)]);
  }
}

function header({
  version,
  channels,
  frameCount,
  frameBytes,
  minResolution,
  bands,
  loop,
}: Required<Omit<HcaShape, 'loop'>> & HcaShape): Uint8Array {
  const writer = new BitWriter(96);
  writer.text('HCA\0');
  writer.write([16, version], [16, 96]);
  writer.text('fmt\0');
  writer.write([8, channels], [24, 44100], [32, frameCount], [16, 128], [16, 100]);
  writer.text('comp');
  writer.write(
    [16, frameBytes],
    [8, minResolution],
    [8, 15],
    [8, 1],
    [8, 0],
    ...bands.map((count): [number, number] => [8, count]),
    [16, 0],
  );
  if (loop) {
    writer.text('loop');
    writer.write([32, loop[0]], [32, loop[1]], [16, loop[2]], [16, loop[3]]);
  }
  writer.text('pad\0');
  return sealHca(writer.bytes);
}

/** An unencrypted HCA of noise. Its side information is random but valid, and any bits are valid coefficients. */
export function syntheticHca(wanted: HcaShape = {}): Uint8Array {
  const defaults = {
    version: 0x0200,
    channels: 2,
    frameCount: 8,
    minResolution: 1,
    bands: [128, 128, 0, 0] as HcaShape['bands'] & object,
    seed: 1,
  };
  const shape = { ...defaults, frameBytes: 1024 * (wanted.channels ?? 2), ...wanted };
  const [total, base, stereo, perGroup] = shape.bands;
  const random = seededRandom(shape.seed);
  const below = (limit: number): number => Math.floor(random() * limit);
  const rightChannels = stereo === 0 ? [] : shape.channels === 4 ? [1, 3] : [1, 5, 7];
  const groups = perGroup > 0 ? Math.ceil((total - base - stereo) / perGroup) : 0;

  const frames = Array.from({ length: shape.frameCount }, () => {
    const writer = new BitWriter(shape.frameBytes);
    writer.write([16, 0xffff], [9, shape.version < 0x0200 ? 60 : 135], [7, below(128)]);
    for (let channel = 0; channel < shape.channels; channel++) {
      const isRight = rightChannels.includes(channel);
      writer.write([3, 6]);
      for (let count = isRight ? base : base + stereo + groups; count > 0; count--) writer.write([6, 24 + below(20)]);
      if (isRight) writer.write([4, below(15)], [shape.version >= 0x0300 ? 2 : 0, 3]);
      for (let transform = 1; isRight && transform < 8; transform++) writer.write([4, below(15)]);
    }
    // A coded band takes at least a bit, so these all get read and only zeros are left over.
    const bitCount = shape.minResolution > 0 ? 8 * base * shape.channels : 4 * base * shape.channels;
    for (let bit = 0; bit < bitCount; bit++) writer.write([1, below(2)]);
    return sealHca(writer.bytes);
  });
  return new Uint8Array(Buffer.concat([header(shape), ...frames]));
}
