// The parts of JSMpeg that the playground uses. The package has no types.
declare module '@cycjimmy/jsmpeg-player' {
  class BitBuffer {
    constructor(bytes: Uint8Array);
    index: number;
    byteLength: number;
    read(count: number): number;
    peek(count: number): number;
    nextBytesAreStartCode(): boolean;
    findNextStartCode(): number;
  }
  class Canvas2D {
    constructor(options: { canvas: OffscreenCanvas });
    resize(width: number, height: number): void;
  }
  export class MPEG1Video {
    static DEFAULT_INTRA_QUANT_MATRIX: Uint8Array;
    static DEFAULT_NON_INTRA_QUANT_MATRIX: Uint8Array;
    constructor(options: object);
    intraQuantMatrix: Uint8Array;
    nonIntraQuantMatrix: Uint8Array;
    bits: BitBuffer;
    macroblockIntra: number;
    dcPredictorY: number;
    dcPredictorCr: number;
    dcPredictorCb: number;
    connect(renderer: Canvas2D): void;
    decodeSequenceHeader(): void;
    decodePicture(): void;
    decodeBlock(block: number): void;
    readHuffman(table: Int16Array): number;
  }
  const JSMpeg: {
    BitBuffer: typeof BitBuffer;
    Decoder: { MPEG1Video: typeof MPEG1Video };
    Renderer: { Canvas2D: typeof Canvas2D };
  };
  export default JSMpeg;
}
