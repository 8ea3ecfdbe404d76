import type { Video } from '@crikit/video';
import JSMpeg from '@cycjimmy/jsmpeg-player';
import type { ByteSource } from 'crikit';

const [SEQUENCE_CODE, PICTURE_CODE] = [0xb3, 0];
const END_CODE = [0, 0, 1, 0xb7];
const B_PICTURE = 3;
/** What JSMpeg sets its predictors to whenever the standard has them start afresh. */
const FRESH = 128;

/** A slice ends where 23 zeros follow. JSMpeg looks for a start code instead, and so decodes any zeros that pad to it. */
class Bits extends JSMpeg.BitBuffer {
  override nextBytesAreStartCode(): boolean {
    return this.peek(23) === 0;
  }
}

/** JSMpeg's decoder, which also reads the finer means of CRI's encoder, and stops at the end of a damaged picture. */
class Decoder extends JSMpeg.Decoder.MPEG1Video {
  readonly #means = [0, 0, 0];
  #hasReadMean = false;

  constructor(private readonly extraBits: number) {
    super({ videoBufferSize: 1 });
  }

  /** JSMpeg would keep the last header's matrices where this one asks for the standard ones. */
  override decodeSequenceHeader(): void {
    this.intraQuantMatrix = Decoder.DEFAULT_INTRA_QUANT_MATRIX;
    this.nonIntraQuantMatrix = Decoder.DEFAULT_NON_INTRA_QUANT_MATRIX;
    super.decodeSequenceHeader();
  }

  override readHuffman(table: Int16Array): number {
    if (this.bits.index > 8 * this.bits.byteLength) throw new RangeError('the picture is damaged');
    if (!this.#hasReadMean) return super.readHuffman(table);
    this.#hasReadMean = false;
    return 0;
  }

  /** The number of bits in a mean's difference, by tables B.12 and B.13 of MPEG-2, which go on where MPEG-1's stop. */
  #readSize(isLuma: boolean): number {
    const start = this.bits.read(2);
    if (start < (isLuma ? 2 : 3)) return isLuma ? start + 1 : start;
    if (isLuma && start === 2) return 3 * this.bits.read(1);
    let size = isLuma ? 4 : 3;
    while (size < 11 && this.bits.read(1)) size++;
    return size;
  }

  override decodeBlock(block: number): void {
    if (this.extraBits === 0 || !this.macroblockIntra) return super.decodeBlock(block);
    const plane = Math.max(0, block - 3);
    const field = (['dcPredictorY', 'dcPredictorCr', 'dcPredictorCb'] as const)[plane];
    if (this[field] === FRESH) this.#means[plane] = FRESH << this.extraBits;
    const size = this.#readSize(plane === 0);
    const code = this.bits.read(size);
    this.#means[plane] += size === 0 || code >> (size - 1) ? code : code + 1 - 2 ** size;
    // JSMpeg is handed the mean as a prediction that needs no correcting.
    this[field] = Math.round(this.#means[plane] / 2 ** this.extraBits);
    this.#hasReadMean = true;
    super.decodeBlock(block);
    this[field] = -1;
  }
}

/** Gives a function that shows the last I or P picture up to one in decoding order. JSMpeg leaves B pictures out. */
export function mpeg1Pictures(
  source: ByteSource,
  { pictures, dcBits = 8, width, height }: Video,
): (first: number, wanted: number) => Promise<ImageBitmap> {
  const [decoder, canvas] = [new Decoder(dcBits - 8), new OffscreenCanvas(width, height)];
  const renderer = new JSMpeg.Renderer.Canvas2D({ canvas });
  decoder.connect(renderer);
  let next = -1;

  async function decode(index: number): Promise<void> {
    const { offset, size } = pictures[index];
    const bytes = new Uint8Array(size + END_CODE.length);
    bytes.set(await source.read(offset, size));
    bytes.set(END_CODE, size);
    const bits = (decoder.bits = new Bits(bytes));
    let code;
    while ((code = bits.findNextStartCode()) > PICTURE_CODE) if (code === SEQUENCE_CODE) decoder.decodeSequenceHeader();
    if (code < 0 || ((bytes[bits.index / 8 + 1] >> 3) & 7) === B_PICTURE) return;
    try {
      decoder.decodePicture();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }

  return async (first, wanted) => {
    // Only the first picture is sure to have the sequence's header.
    if (next < 0) await decode(0);
    if (next < first || next > wanted + 1) next = first;
    while (next <= wanted) await decode(next++);
    return createImageBitmap(canvas);
  };
}
