import { alignUp } from '@crikit/core';
import type { PackStyle } from '../demux/movie.js';
import { END_CODE, isVideoId, PACK_CODE, PADDING_ID, PRIVATE_ID, SYSTEM_HEADER_CODE } from '../sofdec.js';
import type { Stamps } from '../streams/time-stamps.js';

/** CRI's clock reference runs a hair fast. */
const CLOCK_HERTZ = 90_001;
const PACK_HEADER_BYTES = [0, 12, 14];
const PACKET_START_BYTES = 6;
const SMALLEST_PADDING_BYTES = 7;
/** Audio is cut at whole frames of mono or stereo ADX, and so is a multiple of this. */
const AUDIO_UNIT_BYTES = 0x120;

const startCode = (code: number): number[] => [0, 0, 1, code];
const twoBytes = (value: number): number[] => [value >> 8, value & 0xff];
/** The scale and size of the decoder's buffer: 46 KiB for video and 512 bytes for audio. */
const bufferBits = (id: number): number => (isVideoId(id) ? 0x2000 | 46 : 4);
const markedRate = (rate: number): number[] => [0x80 | (rate >> 15), (rate >> 7) & 0xff, ((rate << 1) & 0xff) | 1];

/** The three groups of a 33-bit time. Shifts would lose the top bit. */
const timeParts = (ticks: number): number[] => [
  Math.floor(ticks / 2 ** 30) % 8,
  Math.floor(ticks / 2 ** 15) % 2 ** 15,
  ticks % 2 ** 15,
];

function timeStamp(prefix: number, ticks: number): number[] {
  const [high, middle, low] = timeParts(ticks);
  return [(prefix << 4) | (high << 1) | 1, ...twoBytes(middle * 2 + 1), ...twoBytes(low * 2 + 1)];
}

function stampBytes(stamps: Stamps | null): number[] {
  if (!stamps) return [];
  const { presentation, decoding } = stamps;
  return decoding === undefined
    ? timeStamp(2, presentation)
    : [...timeStamp(3, presentation), ...timeStamp(1, decoding)];
}

/** Builds packs in one style. Each result is valid until the next is asked for. */
export class PackWriter {
  readonly #pack: Uint8Array;
  readonly #room: number;

  /** @param position Where the first pack goes in the file, from which the clock follows. */
  constructor(
    private readonly style: PackStyle,
    private position: number,
  ) {
    this.#pack = new Uint8Array(style.packBytes);
    this.#room = style.packBytes - PACK_HEADER_BYTES[style.packHeader];
  }

  /** Every packet of a stream has a header of the same size, which stuffing makes up where stamps are missing. */
  #headerBytes(id: number): number {
    return (this.style.packetHeader === 1 ? 2 : 3) + (isVideoId(id) ? 10 : 5);
  }

  /** How much of a stream one pack carries: by default 0x7E2 bytes of video or 0x7E0 of audio. */
  payloadBytes(id: number): number {
    const most = this.#room - PACKET_START_BYTES - this.#headerBytes(id);
    return isVideoId(id) ? most : alignUp(most + 1, AUDIO_UNIT_BYTES) - AUDIO_UNIT_BYTES;
  }

  #packHeader(): number[] {
    const { packHeader, muxRate } = this.style;
    if (packHeader === 0) return [];
    const ticks = Math.round((this.position * CLOCK_HERTZ) / (Math.max(1, muxRate) * 50));
    if (packHeader === 1) return [...startCode(PACK_CODE), ...timeStamp(2, ticks), ...markedRate(muxRate)];
    const [high, middle, low] = timeParts(ticks);
    const clock = [
      0x44 | (high << 3) | (middle >> 13),
      middle >> 5,
      (middle << 3) | 4 | (low >> 13),
      low >> 5,
      (low << 3) | 4,
      1,
    ];
    return [...startCode(PACK_CODE), ...clock, muxRate >> 14, muxRate >> 6, (muxRate << 2) | 3, 0xf8];
  }

  /** A pack of one unit, and a padding packet in the room that is left. */
  #assemble(code: number, fields: number[], payload?: Uint8Array): Uint8Array {
    const pack = this.#pack;
    const start = [
      ...this.#packHeader(),
      ...startCode(code),
      ...twoBytes(fields.length + (payload?.length ?? 0)),
      ...fields,
    ];
    pack.set(start);
    if (payload) pack.set(payload, start.length);
    const end = start.length + (payload?.length ?? 0);
    if (end < pack.length) {
      pack
        .fill(0xff, end)
        .set([...startCode(PADDING_ID), ...twoBytes(pack.length - end - PACKET_START_BYTES), 0x0f], end);
    }
    this.position += pack.length;
    return pack;
  }

  /** A pack whose system header declares these streams, which are all audio or all video. */
  systemPack(ids: readonly number[]): Uint8Array {
    const videoCount = ids.filter(isVideoId).length;
    const isFixedRate = 2;
    const bounds = [
      ...markedRate(this.style.muxRate),
      ((ids.length - videoCount) << 2) | isFixedRate,
      0x20 | videoCount,
      0xff,
    ];
    return this.#assemble(SYSTEM_HEADER_CODE, [
      ...bounds,
      ...ids.flatMap((id) => [id, ...twoBytes(0xc000 | bufferBits(id))]),
    ]);
  }

  privatePack(payload: Uint8Array): Uint8Array {
    return this.#assemble(PRIVATE_ID, [], payload);
  }

  dataPack(id: number, stamps: Stamps | null, payload: Uint8Array): Uint8Array {
    const times = stampBytes(stamps);
    const isMpeg1 = this.style.packetHeader === 1;
    const spare = this.#room - PACKET_START_BYTES - this.#headerBytes(id) - payload.length;
    const size = this.#headerBytes(id) + (spare < SMALLEST_PADDING_BYTES ? spare : 0);
    const fields = isMpeg1
      ? [...twoBytes(0x4000 | bufferBits(id)), ...(stamps ? times : [0x0f])]
      : [0x80, [0, 0x80, 0xc0][times.length / 5], size - 3, ...times];
    const stuffing = Array<number>(size - fields.length).fill(0xff);
    return this.#assemble(id, isMpeg1 ? [...stuffing, ...fields] : [...fields, ...stuffing], payload);
  }

  endBlock(): Uint8Array {
    this.#pack.fill(0xff).set(startCode(END_CODE));
    return this.#pack;
  }
}
