import { concatBytes, copyBytes, readWithSchema } from '@crikit/core';
import { MpegVideo } from '@crikit/parsers/mpeg_video';
import { findStartCodes } from './start-codes.js';

/** A start code and as much of its header as the schema reads. */
const HEADER_BYTES = 12;
const FRAME_RATES = [24000 / 1001, 24, 25, 30000 / 1001, 30, 50, 60000 / 1001, 60];
const PROGRESSIVE_BIT = 4;
const { PICTURE, SEQUENCE, EXTENSION, GROUP } = MpegVideo.StartCode;

/** A frame: one picture, or two that are its fields. Its place in the list is its place in decoding order. */
export interface Frame {
  /** Where its first picture start code is in the stream. */
  offset: number;
  /** Its place in display order. */
  displayIndex: number;
  /** Whether it is a B picture, which is shown as soon as it is decoded. */
  isBidirectional: boolean;
  isIntra: boolean;
  /** For how many fields it is shown: 2, or more under pulldown. */
  fields: number;
  /** Its size with the sequence and group headers in front of it, and without. */
  bytes: number;
  bareBytes: number;
}

/** What the first sequence header says. */
export interface Sequence {
  isMpeg2: boolean;
  width: number;
  height: number;
  aspectCode: number;
  frameRateCode: number;
  /** Undefined if the code is not one of the standard's. */
  frameRate: number | undefined;
  isProgressive: boolean;
  /** The first other size that a later header gives. */
  laterSize?: string;
}

/** Finds the frames of an MPEG-1 or MPEG-2 video stream that arrives in pieces of any size. */
export class VideoScanner {
  readonly frames: Frame[] = [];
  sequence: Sequence | null = null;

  /** The last bytes, in which a header may start that is not yet complete. */
  #tail: Uint8Array = new Uint8Array();
  #tailOffset = 0;
  readonly #seam = new Uint8Array(2 * HEADER_BYTES);
  #groupStart = 0;
  #awaitsSecondField = false;
  /** Where the headers in front of the next picture began, if it has any. */
  #headersOffset: number | null = null;

  push(piece: Uint8Array): void {
    const kept = HEADER_BYTES - 1;
    if (piece.length < kept) {
      const joined = concatBytes([this.#tail, piece]);
      const done = Math.max(0, joined.length - kept);
      this.#scan(joined, done);
      this.#tail = copyBytes(joined.subarray(done));
      return;
    }
    const seam = this.#seam;
    const tailLength = this.#tail.length;
    for (let at = 0; at < tailLength; at++) seam[at] = this.#tail[at];
    for (let at = 0; at < kept; at++) seam[tailLength + at] = piece[at];
    this.#scan(seam, tailLength);
    this.#scan(piece, piece.length - kept);
    if (tailLength < kept) this.#tail = new Uint8Array(kept);
    for (let at = 0; at < kept; at++) this.#tail[at] = piece[piece.length - kept + at];
  }

  /** Call after the last piece. */
  finish(): this {
    const size = this.#tailOffset + this.#tail.length;
    this.push(new Uint8Array(HEADER_BYTES).fill(0xff));
    this.frames.forEach((frame, at) => {
      const next = this.frames.at(at + 1);
      // Until now, `bytes` has held the size of the headers alone.
      frame.bareBytes = (next ? next.offset - next.bytes : size) - frame.offset;
      frame.bytes += frame.bareBytes;
    });
    return this;
  }

  /** Reads the headers that start in the first `end` bytes, which are the next of the stream. */
  #scan(bytes: Uint8Array, end: number): void {
    for (const at of findStartCodes(bytes, end)) {
      const code = bytes[at + 3];
      if (code !== PICTURE && code !== GROUP && code !== EXTENSION && code !== SEQUENCE) continue;
      const header = readWithSchema(
        bytes.subarray(at, at + HEADER_BYTES),
        { format: 'mpeg' },
        (stream) => new MpegVideo(stream),
      );
      this.#onHeader(header, this.#tailOffset + at);
    }
    this.#tailOffset += end;
  }

  #onHeader({ sequence, group, picture, extension }: MpegVideo, offset: number): void {
    if (sequence ?? group) this.#headersOffset ??= offset;
    if (sequence) {
      const { width, height, aspectRatioCode: aspectCode, frameRateCode } = sequence;
      const frameRate = FRAME_RATES[frameRateCode - 1];
      this.sequence ??= { isMpeg2: false, isProgressive: true, width, height, aspectCode, frameRateCode, frameRate };
      if (width !== this.sequence.width % 4096 || height !== this.sequence.height % 4096)
        this.sequence.laterSize ??= `${width}x${height}`;
    } else if (group) {
      this.#groupStart = this.frames.length;
      this.#awaitsSecondField = false;
    } else if (picture) {
      // The temporal reference has 10 bits, and no picture is shown far from where it is decoded.
      const decodeIndex = this.frames.length;
      const distance = ((this.#groupStart + picture.temporalReference - decodeIndex) << 22) >> 22;
      const isBidirectional = picture.codingType === MpegVideo.CodingType.BIDIRECTIONAL;
      const [displayIndex, bytes] = [Math.max(0, decodeIndex + distance), offset - (this.#headersOffset ?? offset)];
      const isIntra = picture.codingType === MpegVideo.CodingType.INTRA;
      this.frames.push({ offset, displayIndex, isBidirectional, isIntra, fields: 2, bytes, bareBytes: 0 });
      this.#headersOffset = null;
    } else if (extension) this.#onExtension(extension);
  }

  #onExtension(extension: MpegVideo.Extension): void {
    const {
      pictureStructure,
      widthHigh = 0,
      heightHigh = 0,
      frameRateNumerator = 0,
      frameRateDenominator = 0,
    } = extension;
    const { sequence } = this;
    if (extension.kind === 1 && sequence && !sequence.isMpeg2 && this.frames.length === 0) {
      sequence.isMpeg2 = true;
      sequence.isProgressive = ((extension.profileAndFormat ?? 0) & PROGRESSIVE_BIT) !== 0;
      sequence.width += widthHigh << 12;
      sequence.height += heightHigh << 12;
      if (sequence.frameRate) sequence.frameRate *= (frameRateNumerator + 1) / (frameRateDenominator + 1);
    } else if (pictureStructure !== undefined && sequence?.isMpeg2) {
      const isField = pictureStructure !== 3;
      const frame = this.frames.at(-1);
      if (frame && !isField && extension.repeatsFirstField)
        frame.fields = !sequence.isProgressive ? 3 : extension.isTopFieldFirst ? 6 : 4;
      if (isField && this.#awaitsSecondField) this.frames.pop();
      this.#awaitsSecondField = isField && !this.#awaitsSecondField;
    }
  }
}
