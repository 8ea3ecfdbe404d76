import { latin1, viewOf } from '@crikit/core';
import { CODEC_NUMBERS, type Information, INFORMATION_BYTES, LARGEST_PICTURE_VERSION } from '../demux/information.js';
import { isVideoId, PACK_BYTES } from '../sofdec.js';
import type { KnownStream, Stream } from '../streams/stream-facts.js';

/** Offsets are given from the start of the pack, as every description does. The payload starts this far in. */
const PAYLOAD_OFFSET = 0x12;
/** CRI's player reads the information only if the name holds `Ver.` and a version from 1.10 on. */
const MUXER_NAME = 'crikit SFM Ver.2.25';
const VERSION_BYTES = { 1: [2, 25], 2: [2, 1, 2, 39] };
const TOTALS_OFFSET = { 1: 0xb0, 2: 0xc0 };
const LARGEST_PICTURE_OFFSET = 0xc4;

interface RecordTable {
  offset: number;
  count: number;
  size: number;
  /** Where the stream id is in a record. */
  idOffset: number;
}

/** A number in the information. The size is in bytes. */
type Field = [offset: number, size: number, value: number | undefined, isBigEndian?: boolean];

function tableFor(version: 1 | 2, id: number): RecordTable {
  if (version === 1) return { offset: 0x180, count: 26, size: 0x40, idOffset: 24 };
  return isVideoId(id)
    ? { offset: 0x3c0, count: 16, size: 0x40, idOffset: 0 }
    : { offset: 0x1c0, count: 32, size: 16, idOffset: 0 };
}

/** The fields of a stream's record that follow from the stream, by offset in the record. */
function recordFields(version: 1 | 2, { id, facts }: KnownStream, frameRateCode?: number): Field[] {
  const { codec, width = 0, height = 0, frameRate = 0, frameCount, channels = 0, sampleRate = 0, duration = 0 } = facts;
  const number = CODEC_NUMBERS[version][codec];
  if (version === 1 && isVideoId(id))
    return [
      [25, 1, number],
      [28, 3, (width << 12) | height, true],
      [31, 1, frameRateCode],
    ];
  if (version === 1)
    return [
      [25, 1, number],
      [27, 1, channels],
      [28, 4, sampleRate],
    ];
  if (isVideoId(id))
    return [
      [1, 1, number],
      [2, 2, width],
      [4, 2, height],
      [6, 4, frameCount],
      [10, 2, Math.round(frameRate * 1000)],
    ];
  return [
    [1, 1, number],
    [2, 3, (Math.min(channels, 15) << 20) | sampleRate],
    [5, 5, Math.round(duration * sampleRate)],
  ];
}

/** The payload of an information packet, edited in place. */
class InformationEditor {
  constructor(
    private readonly payload: Uint8Array,
    private readonly version: 1 | 2,
  ) {}

  bytesAt(offset: number, size: number): Uint8Array {
    return this.payload.subarray(offset - PAYLOAD_OFFSET, offset - PAYLOAD_OFFSET + size);
  }

  set([offset, size, value, isBigEndian = this.version === 2]: Field, base = 0): void {
    if (value === undefined) return;
    const bytes = this.bytesAt(base + offset, size);
    for (let at = 0; at < size; at++) bytes[isBigEndian ? size - 1 - at : at] = Math.floor(value / 256 ** at) % 256;
  }

  get(offset: number): number {
    return viewOf(this.bytesAt(offset, 4)).getUint32(0, this.version === 1);
  }

  /** The offset of the first record in the table for `id` that has the id `wanted`. */
  findRecord(id: number, wanted = id): number | undefined {
    const { offset, count, size, idOffset } = tableFor(this.version, id);
    return Array.from({ length: count }, (_unused, at) => offset + at * size).find(
      (record) => this.bytesAt(record + idOffset, 1)[0] === wanted,
    );
  }

  /** Version 1 has room for 26 streams. Any more go without a record. */
  addRecord(stream: Stream): void {
    const record = this.findRecord(stream.id, 0);
    if (record === undefined) return;
    this.set([tableFor(this.version, stream.id).idOffset, 1, stream.id], record);
    if (this.version === 1) {
      const extension = { mpeg1: 'm1v', mpeg2: 'm2v', adx: 'sfa', ac3: 'ac3', aix: 'aix', unknown: 'bin' }[
        stream.facts.codec
      ];
      this.bytesAt(record, 24).set(latin1(`stream${stream.id.toString(16)}.${extension}200001010000`));
      if (isVideoId(stream.id)) this.set([26, 2, 0xffff], record);
    }
    for (const field of recordFields(this.version, stream, stream.frameRateCode)) this.set(field, record);
  }
}

/** The four counts, and the longest audio, the longest video and the most frames. */
function totalsOf(streams: readonly KnownStream[]): { counts: number[]; lengths: number[] } {
  const [audio, video] = [streams.filter(({ id }) => !isVideoId(id)), streams.filter(({ id }) => isVideoId(id))];
  const most = (some: KnownStream[], fact: 'duration' | 'frameCount'): number =>
    Math.max(0, ...some.map(({ facts }) => facts[fact] ?? 0));
  return {
    counts: [streams.length, audio.length, video.length],
    lengths: [1000 * most(audio, 'duration'), 1000 * most(video, 'duration'), most(video, 'frameCount')],
  };
}

const largestPictureOf = (streams: readonly KnownStream[]): number =>
  Math.max(0, ...streams.map(({ facts }) => facts.largestPicture ?? 0));

/** The payload of the information packet for a new movie. */
export function newInformation(version: 1 | 2, streams: readonly Stream[], muxRate: number): Uint8Array {
  const payload = new Uint8Array(INFORMATION_BYTES);
  const editor = new InformationEditor(payload, version);
  const setText = (offset: number, size: number, text: string): void =>
    editor.bytesAt(offset, size).set(latin1(text.padEnd(size)));
  setText(0x20, 24, version === 1 ? 'SofdecStream' : 'SofdecStream2');
  editor.bytesAt(0x38, 4).set(VERSION_BYTES[version]);
  setText(version === 1 ? 0x60 : 0x40, 32, MUXER_NAME);
  if (version === 1) setText(0x40, 24, 'movie   .sfd200001010000');
  const sizes: Field[] =
    version === 1
      ? [
          [0x80, 4, PACK_BYTES],
          [0x88, 2, 2],
          [0x8c, 4, PACK_BYTES],
          [LARGEST_PICTURE_OFFSET, 4, largestPictureOf(streams)],
        ]
      : [[PAYLOAD_OFFSET, 2, PACK_BYTES]];
  for (const field of sizes) editor.set(field);

  const { counts, lengths } = totalsOf(streams);
  editor.bytesAt(TOTALS_OFFSET[version], 3).set(counts);
  [muxRate * 50, ...lengths].forEach((value, at) =>
    editor.set([4 + 4 * at, 4, Math.round(value)], TOTALS_OFFSET[version]),
  );
  for (const stream of streams) editor.addRecord(stream);
  return payload;
}

/**
 * Brings an original's information up to date in place. A field changes only if its muxer filled it in and the fact
 * behind it has changed, but for the largest picture's size, which the player needs of any new video.
 */
export function updateInformation(
  payload: Uint8Array,
  { version, muxerVersion }: Information,
  before: readonly KnownStream[],
  streams: readonly Stream[],
): void {
  const editor = new InformationEditor(payload, version);
  const [old, now] = [totalsOf(before), totalsOf(streams)];
  const counts = editor.bytesAt(TOTALS_OFFSET[version], 3);
  if (counts[0] > 0) counts.set(counts.map((count, at) => count + now.counts[at] - old.counts[at]));
  // The lengths' unit is unconfirmed, so they are scaled and not set.
  now.lengths.forEach((length, at) => {
    const offset = TOTALS_OFFSET[version] + 8 + 4 * at;
    if (old.lengths[at] > 0) editor.set([offset, 4, Math.round((editor.get(offset) * length) / old.lengths[at])]);
  });
  if (
    version === 1 &&
    (muxerVersion ?? 0) >= LARGEST_PICTURE_VERSION &&
    largestPictureOf(streams) !== largestPictureOf(before)
  )
    editor.set([LARGEST_PICTURE_OFFSET, 4, largestPictureOf(streams)]);

  const hasRecords = before.some(({ id }) => editor.findRecord(id) !== undefined);
  for (const known of before) {
    const record = editor.findRecord(known.id);
    const stream = streams.find(({ id }) => id === known.id);
    if (record === undefined) continue;
    if (!stream) editor.bytesAt(record, tableFor(version, known.id).size).fill(0);
    else {
      const oldFields = recordFields(
        version,
        known,
        stream.facts.frameRate === known.facts.frameRate ? stream.frameRateCode : undefined,
      );
      recordFields(version, stream, stream.frameRateCode).forEach((field, at) => {
        const isFilledIn = at === 0 || editor.bytesAt(record + field[0], field[1]).some((byte) => byte !== 0);
        if (isFilledIn && field[2] !== oldFields[at][2]) editor.set(field, record);
      });
    }
  }
  for (const stream of streams) if (hasRecords && !before.some(({ id }) => id === stream.id)) editor.addRecord(stream);
}
