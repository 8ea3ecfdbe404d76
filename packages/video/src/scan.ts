import {
  type ByteInput,
  type ByteSource,
  checkpoint,
  CrikitError,
  readWindows,
  readWithSchema,
  type TaskOptions,
} from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import { Ivf } from '@crikit/parsers/ivf';
import { readParameters } from './h264-parameters.js';
import { VideoScanner } from './mpeg-scanner.js';
import { videoCodecOf } from './signatures.js';
import { findStartCodes } from './start-codes.js';
import { picturesAt, type Video } from './video.js';

const HEAD_BYTES = 4096;
const WINDOW_BYTES = 1 << 20;
const UNIT = { slice: 1, keySlice: 5, information: 6, sequenceParameters: 7, delimiter: 9 };
/** The zero that may precede a start code, and what is read after one. */
const [BEFORE_CODE, AFTER_CODE] = [1, 4];
const IVF_FRAME_HEADER_BYTES = 12;
/** By the sequence header's code, from 1: a pixel's height over its width in MPEG-1, and the picture's shape in MPEG-2. */
const MPEG1_PIXELS = [
  1, 0.6735, 0.7031, 0.7615, 0.8055, 0.8437, 0.8935, 0.9157, 0.9815, 1.0255, 1.0695, 1.095, 1.1575, 1.2015,
];
const MPEG2_SHAPES = [undefined, 4 / 3, 16 / 9, 2.21];

type Start = Parameters<typeof picturesAt>[0][number];

async function scanMpeg(source: ByteSource, head: Uint8Array, task: TaskOptions): Promise<Video | undefined> {
  const scanner = new VideoScanner();
  for await (const window of readWindows(source)) {
    scanner.push(window);
    await checkpoint(task, 0);
  }
  const { sequence, frames } = scanner.finish();
  if (!sequence) return undefined;
  const { isMpeg2, width, height, frameRate, aspectCode } = sequence;
  const shape = MPEG2_SHAPES[aspectCode - 1];
  // CRI's encoder says so in user data.
  const extraDcBits = /IDCPREC\0\d{15}([0-3])/.exec(String.fromCharCode(...head))?.[1];
  return {
    ...{ codec: isMpeg2 ? 'mpeg2' : 'mpeg1', width, height, frameRate },
    pixelAspect: isMpeg2
      ? shape && width > 0 && height > 0
        ? (shape * height) / width
        : 1
      : 1 / (MPEG1_PIXELS[aspectCode - 1] ?? 1),
    pictures: picturesAt(
      frames.map(({ offset, bytes, bareBytes, isIntra }) => ({
        offset: offset - (bytes - bareBytes),
        isKey: isIntra && bytes > bareBytes,
      })),
      source.size,
    ),
    hasBPictures: frames.some(({ isBidirectional }) => isBidirectional),
    dcBits: 8 + Number(extraDcBits ?? 0),
  };
}

/** A picture starts with the first unit after the last one's slices that is a header, or a slice at the top left. */
async function scanH264(source: ByteSource, task: TaskOptions): Promise<Video | undefined> {
  const starts: Start[] = [];
  const scratch = new Uint8Array(BEFORE_CODE + WINDOW_BYTES + AFTER_CODE);
  let parametersAt: number | undefined;
  let headersAt: number | undefined;
  let hasBPictures = false;
  for (let position = 0; position < source.size; position += WINDOW_BYTES) {
    const base = Math.max(0, position - BEFORE_CODE);
    const bytes = await source.read(base, position - base + WINDOW_BYTES + AFTER_CODE, scratch);
    for (const at of findStartCodes(bytes, bytes.length - AFTER_CODE).filter((found) => base + found >= position)) {
      const [type, offset] = [bytes[at + 3] & 0x1f, base + at - Number(bytes[at - 1] === 0)];
      if (type === UNIT.sequenceParameters) parametersAt ??= base + at + 4;
      if (type >= UNIT.information && type <= UNIT.delimiter) headersAt ??= offset;
      if (type !== UNIT.slice && type !== UNIT.keySlice) continue;
      if (bytes[at + 4] >= 0x80) starts.push({ offset: headersAt ?? offset, isKey: type === UNIT.keySlice });
      // The slice's type follows its place, and is 1 or 6 for B.
      hasBPictures ||= bytes[at + 4] >> 4 === 0b1010 || bytes[at + 4] >> 2 === 0b100111;
      headersAt = undefined;
    }
    await checkpoint(task, 0);
  }
  if (parametersAt === undefined) return undefined;
  return {
    codec: 'h264',
    ...readParameters(await source.read(parametersAt, HEAD_BYTES)),
    hasBPictures,
    pictures: picturesAt(starts, source.size),
  };
}

async function scanVp9(source: ByteSource, head: Uint8Array, task: TaskOptions): Promise<Video> {
  const where = { format: 'ivf' };
  const { lenHeader, width, height, ticksPerSecond, ticksPerUnit } = readWithSchema(
    head,
    where,
    (stream) => new Ivf.Header(stream),
  );
  const starts: Start[] = [];
  const times = { first: 0, last: 0 };
  for (let offset = lenHeader; offset < source.size;) {
    const bytes = await source.read(offset, IVF_FRAME_HEADER_BYTES + 1);
    const { lenBody, time } = readWithSchema(bytes, { ...where, offset }, (stream) => new Ivf.FrameHeader(stream));
    // The bits after the marker and the profile, which has a third in profile 3, are "shows an old frame" and "is not key".
    const flags = bytes[IVF_FRAME_HEADER_BYTES] << Number((bytes[IVF_FRAME_HEADER_BYTES] & 0x30) === 0x30);
    if (starts.push({ offset, isKey: lenBody > 0 && (flags & 0x0c) === 0 }) === 1) times.first = time;
    times.last = time;
    offset += IVF_FRAME_HEADER_BYTES + lenBody;
    if (offset > source.size)
      throw new CrikitError('truncated', `the video is cut short in picture ${starts.length}`, where);
    await checkpoint(task, 0);
  }
  const unitsInPicture = starts.length > 1 ? (times.last - times.first) / (starts.length - 1) : 1;
  const frameRate = ticksPerSecond / ticksPerUnit / unitsInPicture;
  return {
    codec: 'vp9',
    width,
    height,
    frameRate: frameRate > 0 && frameRate < Infinity ? frameRate : undefined,
    pixelAspect: 1,
    pictures: picturesAt(starts, source.size),
  };
}

/** Reads through a bare video stream, and finds its facts and its pictures. Null if it is of no codec that is known. */
export async function scanVideo(input: ByteInput, { signal }: TaskOptions = {}): Promise<Video | null> {
  const source = checkedSource(input);
  const head = await source.read(0, HEAD_BYTES);
  const codec = videoCodecOf(head);
  if (!codec) return null;
  const video = await (codec === 'h264'
    ? scanH264(source, { signal })
    : (codec === 'vp9' ? scanVp9 : scanMpeg)(source, head, { signal }));
  if (!video?.pictures.length) throw new CrikitError('malformed', 'the video has no pictures');
  return video;
}
