import { INFORMATION_SIGNATURE } from '@crikit/parsers/internal/cri_sofdec';
import {
  AudioRecord2,
  Information as Packet,
  Information1,
  Information2,
  type Place,
  Record1,
  Totals,
  VideoRecord2,
} from '@crikit/parsers/internal/cri_sofdec_layout';
import { CODEC_NUMBERS, type Information, INFORMATION_BYTES, LARGEST_PICTURE_VERSION } from '../demux/information.js';
import { isVideoId, PACK_BYTES } from '../sofdec.js';
import type { KnownStream, Stream } from '../streams/stream-facts.js';
import { FieldEditor, type Setting, startOf } from './field-editor.js';

/** CRI's player reads the information only if the name holds `Ver.` and a version from 1.10 on. */
const MUXER_NAME = 'crikit SFM Ver.2.25';
const TIME = '200001010000';
const EXTENSIONS = { mpeg1: 'm1v', mpeg2: 'm2v', adx: 'sfa', ac3: 'ac3', aix: 'aix', unknown: 'bin' };
const VARIABLE_BIT_RATE = 0xffff;

/** The table that holds a stream's record, and the record's id field. */
function tableFor(version: 1 | 2, id: number): { records: Place; streamId: Place } {
  if (version === 1) return { records: Information1.records, streamId: Record1.streamId };
  return isVideoId(id)
    ? { records: Information2.videoRecords, streamId: VideoRecord2.streamId }
    : { records: Information2.audioRecords, streamId: AudioRecord2.streamId };
}

/** The fields of a stream's record that follow from the stream. The codec is first. */
function recordFields(version: 1 | 2, { id, facts }: KnownStream, frameRateCode?: number): Setting[] {
  const { codec, width = 0, height = 0, frameRate = 0, frameCount, channels = 0, sampleRate = 0, duration = 0 } = facts;
  const number = CODEC_NUMBERS[version][codec];
  if (version === 1 && isVideoId(id))
    return [
      [Record1.codec, number],
      [Record1.width, width],
      [Record1.height, height],
      [Record1.frameRateCode, frameRateCode],
    ];
  if (version === 1)
    return [
      [Record1.codec, number],
      [Record1.numChannels, channels],
      [Record1.sampleRate, sampleRate],
    ];
  if (isVideoId(id))
    return [
      [VideoRecord2.codec, number],
      [VideoRecord2.width, width],
      [VideoRecord2.height, height],
      [VideoRecord2.numFrames, frameCount],
      [VideoRecord2.frameRate, Math.round(frameRate * 1000)],
    ];
  return [
    [AudioRecord2.codec, number],
    [AudioRecord2.numChannels, Math.min(channels, 15)],
    [AudioRecord2.sampleRate, sampleRate],
    [startOf(AudioRecord2.rest, 5), Math.round(duration * sampleRate)],
  ];
}

/** The payload of an information packet, edited in place. */
class InformationEditor {
  readonly packet: FieldEditor;
  readonly body: FieldEditor;
  readonly totals: FieldEditor;

  constructor(
    payload: Uint8Array,
    private readonly version: 1 | 2,
  ) {
    this.packet = new FieldEditor(payload, version === 2);
    this.body = this.packet.inside(version === 1 ? Packet.version1 : Packet.version2);
    this.totals = this.body.inside(version === 1 ? Information1.totals : Information2.totals);
  }

  /** The first record in the table for `id` that has the id `wanted`. */
  findRecord(id: number, wanted = id): FieldEditor | undefined {
    const { records, streamId } = tableFor(this.version, id);
    return this.body.items(records).find((record) => record.get(streamId) === wanted);
  }

  /** Version 1 has room for 26 streams. Any more go without a record. */
  addRecord(stream: Stream): void {
    const record = this.findRecord(stream.id, 0);
    if (!record) return;
    record.set([tableFor(this.version, stream.id).streamId, stream.id]);
    if (this.version === 1) {
      record.setText(Record1.fileName, `stream${stream.id.toString(16)}.${EXTENSIONS[stream.facts.codec]}`);
      record.setText(Record1.time, TIME);
      if (isVideoId(stream.id)) record.set([Record1.bitRate, VARIABLE_BIT_RATE]);
    }
    record.set(...recordFields(this.version, stream, stream.frameRateCode));
  }

  /** The schema has this as an instance, which counts from the start of the payload. */
  setLargestPicture(bytes: number): void {
    this.packet.set([Information1.lenLargestPicture, bytes]);
  }
}

/** The counts of streams, and the longest audio, the longest video and the most frames. */
function totalsOf(streams: readonly KnownStream[]): Record<'counts' | 'lengths', [Place, number][]> {
  const [audio, video] = [streams.filter(({ id }) => !isVideoId(id)), streams.filter(({ id }) => isVideoId(id))];
  const most = (some: KnownStream[], fact: 'duration' | 'frameCount'): number =>
    Math.max(0, ...some.map(({ facts }) => facts[fact] ?? 0));
  return {
    counts: [
      [Totals.numStreams, streams.length],
      [Totals.numAudioStreams, audio.length],
      [Totals.numVideoStreams, video.length],
    ],
    lengths: [
      [Totals.longestAudio, 1000 * most(audio, 'duration')],
      [Totals.longestVideo, 1000 * most(video, 'duration')],
      [Totals.numFrames, most(video, 'frameCount')],
    ],
  };
}

const largestPictureOf = (streams: readonly KnownStream[]): number =>
  Math.max(0, ...streams.map(({ facts }) => facts.largestPicture ?? 0));

function writeHeading1({ packet, body }: InformationEditor): void {
  packet.setText(Packet.versionMark, ' ');
  packet.set([Packet.majorVersion, 2], [Packet.minorVersion, 25]);
  body.setText(Information1.fileName, 'movie   .sfd');
  body.setText(Information1.time, TIME);
  body.setText(Information1.muxerName, MUXER_NAME);
  body.set([Information1.lenHeader, PACK_BYTES], [Information1.lenPacketLength, 2], [Information1.lenPack, PACK_BYTES]);
}

function writeHeading2({ packet, body }: InformationEditor): void {
  packet.setText(Packet.versionMark, '2');
  packet.set([startOf(Packet.lead, 2), PACK_BYTES], [Packet.majorVersion, 2], [Packet.minorVersion, 1]);
  packet.inside(Packet.moduleVersion).bytes.set([2, 39]);
  body.setText(startOf(Information2.muxerName, 32), MUXER_NAME);
}

/** The payload of the information packet for a new movie. */
export function newInformation(version: 1 | 2, streams: readonly Stream[], muxRate: number): Uint8Array {
  const payload = new Uint8Array(INFORMATION_BYTES);
  const editor = new InformationEditor(payload, version);
  editor.packet.setText(Packet.signature, INFORMATION_SIGNATURE);
  editor.packet.setText(Packet.signaturePadding, '');
  if (version === 1) {
    writeHeading1(editor);
    editor.setLargestPicture(largestPictureOf(streams));
  } else writeHeading2(editor);

  const { counts, lengths } = totalsOf(streams);
  editor.totals.set(...counts, [Totals.bytesPerSecond, Math.round(muxRate * 50)]);
  for (const [place, length] of lengths) editor.totals.set([place, Math.round(length)]);
  for (const stream of streams) editor.addRecord(stream);
  return payload;
}

function updateTotals(totals: FieldEditor, before: readonly KnownStream[], streams: readonly Stream[]): void {
  const [old, now] = [totalsOf(before), totalsOf(streams)];
  if (totals.get(Totals.numStreams) > 0) {
    now.counts.forEach(([place, count], at) => totals.set([place, totals.get(place) + count - old.counts[at][1]]));
  }
  // The lengths' unit is unconfirmed, so they are scaled and not set.
  now.lengths.forEach(([place, length], at) => {
    const [, oldLength] = old.lengths[at];
    if (oldLength > 0) totals.set([place, Math.round((totals.get(place) * length) / oldLength)]);
  });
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
  updateTotals(editor.totals, before, streams);
  if (
    version === 1 &&
    (muxerVersion ?? 0) >= LARGEST_PICTURE_VERSION &&
    largestPictureOf(streams) !== largestPictureOf(before)
  )
    editor.setLargestPicture(largestPictureOf(streams));

  const hasRecords = before.some(({ id }) => editor.findRecord(id) !== undefined);
  for (const known of before) {
    const record = editor.findRecord(known.id);
    const stream = streams.find(({ id }) => id === known.id);
    if (!record) continue;
    if (!stream) record.bytes.fill(0);
    else {
      const oldFields = recordFields(
        version,
        known,
        stream.facts.frameRate === known.facts.frameRate ? stream.frameRateCode : undefined,
      );
      recordFields(version, stream, stream.frameRateCode).forEach(([place, value], at) => {
        const isFilledIn = at === 0 || record.get(place) !== 0;
        if (isFilledIn && value !== oldFields[at][1]) record.set([place, value]);
      });
    }
  }
  for (const stream of streams) if (hasRecords && !before.some(({ id }) => id === stream.id)) editor.addRecord(stream);
}
