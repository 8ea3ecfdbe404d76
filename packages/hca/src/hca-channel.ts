import type { BitReader } from './bit-reader.js';
import type { HcaHeader } from './hca-header.js';
import { BANDS, TRANSFORMS } from './transform/workspace.js';

/** The left of a stereo pair codes the shared bands, and the right only says how to pan them. */
export type Role = 'single' | 'left' | 'right';

/** By the channels in a track, where its stereo pairs start. */
const PAIR_STARTS: Partial<Record<number, number[]>> = {
  2: [0],
  3: [0],
  4: [0, 2],
  5: [0, 3],
  6: [0, 4],
  7: [0, 4],
  8: [0, 4, 6],
};
const CENTRED = 7;

export function rolesOf({
  format: { numChannels },
  coding: { numTracks, numStereoBands, channelConfig },
}: HcaHeader): Role[] {
  const perTrack = Math.floor(numChannels / Math.max(1, numTracks));
  const hasOnePair = (perTrack === 4 && channelConfig !== 0) || (perTrack === 5 && channelConfig > 2);
  const starts = numStereoBands === 0 ? [] : hasOnePair ? [0] : (PAIR_STARTS[perTrack] ?? []);
  return Array.from({ length: numChannels }, (_unused, channel) => {
    if (channel >= perTrack * Math.max(1, numTracks)) return 'single';
    return starts.includes(channel % perTrack)
      ? 'left'
      : starts.includes((channel % perTrack) - 1)
        ? 'right'
        : 'single';
  });
}

/**
 * Fills `values` after its first with numbers of `width` bits. Each is stored as its difference from the one before, in
 * `bits` bits, or in full after the highest such code. If `bits` is no less than `width` they are simply stored in full.
 * Returns false if one is out of range.
 */
function readSeries(reader: BitReader, values: Uint8Array, count: number, bits: number, width: number): boolean {
  const escape = (1 << bits) - 1;
  for (let at = 1, value = values[0]; at < count; at++) {
    const code = bits < width ? reader.read(bits) : escape;
    value = code === escape ? reader.read(width) : value + code - (escape >> 1);
    if (value >>> width !== 0) return false;
    values[at] = value;
  }
  return true;
}

/** What a frame says about one channel before its coefficients. */
export class Channel {
  readonly codedBands: number;
  /** How many groups of high bands are rebuilt from lower ones. */
  readonly groupCount: number;
  /** One for each coded band, and then one for each group. */
  readonly scaleFactors = new Uint8Array(2 * BANDS);
  /** For a right channel, each transform's pan from 0 (left) to 14 (right). */
  readonly intensities = new Uint8Array(TRANSFORMS);
  readonly #isVersion3: boolean;

  constructor(
    readonly role: Role,
    { version, coding: { numBands, numBaseBands, numStereoBands, bandsPerGroup } }: HcaHeader,
  ) {
    this.codedBands = numBaseBands + (role === 'right' ? 0 : numStereoBands);
    this.groupCount = role !== 'right' && bandsPerGroup ? Math.ceil((numBands - this.codedBands) / bandsPerGroup) : 0;
    this.#isVersion3 = version >= 0x0300;
  }

  /** Returns false if the bits make no sense, as under a wrong key. */
  read(reader: BitReader): boolean {
    const { scaleFactors, codedBands, groupCount } = this;
    // Version 3 codes the groups' scale factors along with the rest.
    const count = codedBands + (this.#isVersion3 ? groupCount : 0);
    const bits = reader.read(3);
    if (bits === 0) scaleFactors.fill(0);
    else {
      scaleFactors[0] = reader.read(6);
      if (!readSeries(reader, scaleFactors, count, bits, 6)) return false;
    }
    for (let at = count; at < codedBands + groupCount; at++) scaleFactors[at] = reader.read(6);
    return this.role !== 'right' || this.#readIntensities(reader);
  }

  #readIntensities(reader: BitReader): boolean {
    const first = reader.read(4);
    this.intensities.fill(first === 15 ? CENTRED : first);
    if (first < 15)
      return readSeries(reader, this.intensities, TRANSFORMS, this.#isVersion3 ? reader.read(2) + 1 : 4, 4);
    // Before version 3, decoders only peek at a 15.
    if (!this.#isVersion3) reader.position -= 4;
    return true;
  }
}
