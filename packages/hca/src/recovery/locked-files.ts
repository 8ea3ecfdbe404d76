import { type ByteInput, copyBytes, CrikitError, type ReportOptions } from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import { plainTable } from '../hca-cipher.js';
import { type HcaFrames, locateFrames } from '../hca-frames.js';
import { arePlain, FrameTester, sampleFrames, TESTED_FRAMES } from '../hca-key-check.js';
import { FIRST_DIFFERENCE_BYTE } from './byte-models.js';
import { opens, type Sample } from './evidence.js';

/** The frames that are kept of every file: one more than a right key may fail on. */
const KEPT_FRAMES = 3;
/** Under any style, about these bytes of a frame are scale factors. */
const LIKENESS_BYTES = 40;

/** A file under cipher 56. Only a few of its frames are kept, since there may be many thousands of files. */
export class LockedFile {
  private constructor(
    readonly index: number,
    readonly subkey: number,
    private readonly frames: HcaFrames,
    private readonly kept: Sample,
  ) {}

  /** Null if no key could be found in the file, because it has none or cannot be read. */
  static async open(
    index: number,
    input: ByteInput,
    subkey: number,
    options: ReportOptions,
  ): Promise<LockedFile | null> {
    let frames: HcaFrames;
    try {
      frames = await locateFrames(checkedSource(input), {});
    } catch (error) {
      if (!(error instanceof CrikitError) || error.code === 'io') throw error;
      const { code, reason, format, offset } = error;
      options.onWarning?.(
        new CrikitError(code, `file ${index} is left out of the search: ${reason}`, { format, offset }),
      );
      return null;
    }
    const { header } = frames;
    if (header.cipher !== 56) return null;
    const kept = {
      header,
      tester: new FrameTester(header),
      frames: (await sampleFrames(frames, KEPT_FRAMES)).map(copyBytes),
    };
    const file = new LockedFile(index, subkey, frames, kept);
    return file.#mayOpen(plainTable()) && (await arePlain(frames)) ? null : file;
  }

  /** Whether it says nothing about its key. */
  get isSilent(): boolean {
    return this.kept.frames.length === 0;
  }

  /** At most how many telling frames it has. */
  get frameCount(): number {
    return this.kept.frames.length < KEPT_FRAMES ? this.kept.frames.length : this.frames.count;
  }

  async sample(wanted: number): Promise<Sample> {
    if (this.kept.frames.length < KEPT_FRAMES) return this.kept;
    return { ...this.kept, frames: await sampleFrames(this.frames, wanted) };
  }

  #mayOpen(table: Uint8Array): boolean {
    return this.kept.frames.some((frame) => this.kept.tester.fits(frame, table));
  }

  /** The places of those of some tables that the decoder would accept for it. Most are ruled out without reading. */
  async openedBy(tables: readonly Uint8Array[]): Promise<number[]> {
    const likely = [...tables.keys()].filter((at) => this.#mayOpen(tables[at]));
    if (likely.length === 0) return [];
    const sample = await this.sample(TESTED_FRAMES);
    return likely.filter((at) => opens(sample, tables[at]));
  }

  /** The bytes where its scale factors are, but for the two that no key changes. Under one key, the same are common. */
  signature(): number[] {
    return this.kept.frames
      .flatMap((frame) => [...frame.subarray(FIRST_DIFFERENCE_BYTE, -2).subarray(0, LIKENESS_BYTES)])
      .filter((byte) => byte !== 0 && byte !== 0xff);
  }
}

/** A file and then those of the others that look most like it, until they have `wanted` frames between them. */
export async function poolAround(first: LockedFile, others: readonly LockedFile[], wanted: number): Promise<Sample[]> {
  const pool = [await first.sample(wanted)];
  const counts = new Float64Array(256);
  const left = others.map((file) => ({ file, bytes: file.signature() }));
  let bytes = first.signature();
  for (let missing = wanted - pool[0].frames.length; missing > 0 && left.length > 0;) {
    for (const byte of bytes) counts[byte]++;
    const likenesses = left.map(
      (one) => one.bytes.reduce((sum, byte) => sum + counts[byte], 0) / (one.bytes.length + LIKENESS_BYTES),
    );
    const [next] = left.splice(likenesses.indexOf(Math.max(...likenesses)), 1);
    const sample = await next.file.sample(missing);
    pool.push(sample);
    missing -= sample.frames.length;
    bytes = next.bytes;
  }
  return pool;
}
