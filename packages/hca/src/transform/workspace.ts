import { viewOf } from '@crikit/core';
import { WINDOW_RISE } from '../tables.js';
import { viewsFrom } from './views.js';

export const BANDS = 128;
export const TRANSFORMS = 8;
export const FRAME_SAMPLES = BANDS * TRANSFORMS;
export const OVERLAP_VALUES = BANDS / 2;
/** Undoes the 32,768 in the samples, and the one in the tables. */
export const ANALYSIS_SCALE = 1 / 32768 ** 2;
const MAX_CHANNELS = 16;
/** The largest frame, and as much again as its codes could ask for if they ran past its end. */
const FRAME_BYTES = 0x10000 + MAX_CHANNELS * FRAME_SAMPLES * 2;

/** Where each table starts among `tables`. All but the last hold pairs. */
export const TABLE = { before: 0, after: 128, roots: 256, window: 320, order: 448 };

function transformTables(): number[] {
  const each = (count: number, make: (n: number) => number[]): number[] =>
    Array.from({ length: count }, (_unused, n) => make(n)).flat();
  const turn = (angle: number, size = 1): number[] => [size * Math.cos(angle), size * Math.sin(angle)];
  // The first turn also scales: by 1/8 for an orthonormal transform, and up to 16-bit samples.
  return [
    ...each(64, (n) => turn((-Math.PI * (4 * n + 1)) / (4 * BANDS), 32768 / 8)),
    // A further quarter turn puts the two outputs where the kernel stores them, with the right signs.
    ...each(64, (n) => turn(Math.PI / 2 - (Math.PI * n) / BANDS)),
    ...each(32, (n) => turn((-Math.PI * n) / 32)),
    ...each(64, (n) => [WINDOW_RISE[n], Math.sqrt(1 - WINDOW_RISE[n] ** 2)]),
    ...each(64, (n) => [parseInt(Array.from(n.toString(2).padStart(6, '0')).reverse().join(''), 2)]),
  ];
}

/** The memory in which a frame is decoded. It is the kernel's, if there is one, so nothing is copied in or out. */
export class Workspace {
  static readonly BYTES = 1 << 18;

  /** The frame, decrypted. */
  readonly frame: Uint8Array;
  readonly frameView: DataView;
  /** For each channel, how many bands it codes. */
  readonly counts: Int32Array;
  /** For each channel and band: the bits of its longer codes, and in the high half how many are one bit shorter. */
  readonly codebooks: Int32Array;
  /** For each channel and band, what its coded values are multiplied by. */
  readonly gains: Float32Array;
  /** By channel, then band, then transform. */
  readonly spectra: Float32Array;
  /** For each channel, what its last transform adds to its next. */
  readonly overlaps: Float32Array;
  /** The frame's samples, interleaved. */
  readonly samples: Int16Array;
  readonly tables: Float32Array;

  constructor(buffer: ArrayBuffer, base: number) {
    const take = viewsFrom(buffer, base);
    this.frame = take(Uint8Array, FRAME_BYTES);
    this.frameView = viewOf(this.frame);
    this.counts = take(Int32Array, MAX_CHANNELS);
    this.codebooks = take(Int32Array, MAX_CHANNELS * BANDS);
    this.gains = take(Float32Array, MAX_CHANNELS * BANDS);
    this.spectra = take(Float32Array, MAX_CHANNELS * FRAME_SAMPLES);
    this.overlaps = take(Float32Array, MAX_CHANNELS * OVERLAP_VALUES);
    this.samples = take(Int16Array, MAX_CHANNELS * FRAME_SAMPLES);
    this.tables = take(Float32Array, TABLE.order + 64);
    this.tables.set(transformTables());
  }
}

/** The steps that take most of the time. */
export interface Transformer {
  readonly workspace: Workspace;
  /** Reads the coefficients into `spectra`, from a bit of the frame on, and returns the bit after them. */
  unpack(position: number, channels: number): number;
  /** Turns one channel's spectra into its samples. */
  synthesize(channel: number, channels: number): void;
  /** Turns one channel's samples, which must go on for 128 past the frame, into its spectra. */
  analyze(channel: number, channels: number): void;
}
