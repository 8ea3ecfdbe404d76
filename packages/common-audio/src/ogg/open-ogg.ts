import { type Audio, type ByteInput, type ByteSource, CrikitError, type ReportOptions } from '@crikit/core';
import { checkedSource, checkOptions } from '@crikit/core/internal';
import { reportCut } from '../damage.js';
import { openedAudio } from '../opened-audio.js';
import { rangeDecoderOf } from '../packets/decode-packets.js';
import type { Packet } from '../packets/packet-stream.js';
import { SeekTable } from '../packets/seek-table.js';
import { readTaggedLoop } from '../tags/loop-tags.js';
import { type OggStream, readHeaders } from './ogg-headers.js';
import { readPackets } from './ogg-packets.js';
import { FORMAT, type Page } from './pages.js';

/** Walks the pages from `start`, each with its packets of audio. */
async function* readAudio(source: ByteSource, start: number, stream: OggStream): AsyncGenerator<[Page, Packet[]]> {
  const count = stream.newCounter();
  let headers = start === 0 ? stream.headerCount : 0;
  for await (const [page, packets] of readPackets(source, start, stream.serial)) {
    const audio: Packet[] = [];
    for (const { bytes, offset, isFirstOnPage } of packets) {
      const samples = headers-- > 0 ? null : count(bytes, offset);
      if (samples === null) continue;
      audio.push({ bytes, samples, offset, isSeekable: isFirstOnPage });
    }
    yield [page, audio];
  }
}

/** Walks a stream once. `delay` and `end` say which of the decoder's samples are the sound. */
async function indexStream(
  source: ByteSource,
  stream: OggStream,
  options: ReportOptions,
): Promise<{ seeks: SeekTable; delay: number; end: number; last?: Page }> {
  const seeks = new SeekTable();
  // The first packet of audio may share its page with a header, so the first point is the start of the file.
  seeks.add(0, 0);
  let [position, end] = [0, 0];
  /** The granule position of the decoder's first sample. It is below zero if samples are to be dropped. */
  let origin: number | undefined;
  let last: Page | undefined;
  for await (const [page, packets] of readAudio(source, 0, stream)) {
    if (last && page.sequence > last.sequence + 1) {
      const reason = `the start is missing: the audio begins with page ${page.sequence}`;
      options.onWarning?.(new CrikitError('malformed', reason, { format: FORMAT, offset: page.offset }));
    }
    last = page;
    if (packets.length === 0) continue;
    const before = position;
    for (const { samples, offset, isSeekable } of packets) {
      if (isSeekable) seeks.add(offset, stream.needsPrimer ? position + samples : position);
      position += samples;
    }
    // A granule position that falls short trims the end on the last page, and the start on the first.
    if (position > 0 && page.granule !== -1) origin ??= page.endsStream ? 0 : page.granule - position;
    end =
      page.endsStream && page.granule >= 0
        ? Math.max(before, Math.min(position, page.granule - (origin ?? 0)))
        : position;
  }
  return { seeks, delay: Math.max(0, -(origin ?? 0)) + stream.preSkip, end, last };
}

/**
 * Opens Ogg Vorbis, Opus or FLAC for reading in chunks, without the encoder's delay and padding. Opus is read at
 * 48,000 Hz. Opening reads the file through, to check every page.
 */
export async function openOgg(input: ByteInput, options: ReportOptions = {}): Promise<Audio> {
  checkOptions(options);
  const source = checkedSource(input);
  const stream = await readHeaders(source, options);
  const { seeks, delay, end, last } = await indexStream(source, stream, options);

  const { channels, sampleRate, speakers, details, codec } = stream;
  const facts = { format: FORMAT, channels, sampleRate, sampleCount: Math.max(0, end - delay), speakers };
  if (!last?.endsStream)
    reportCut("the stream's last page is missing or damaged", { ...facts, offset: last?.end ?? 0 }, options);
  const looping = readTaggedLoop(stream.tags, facts, options);
  const { originalSampleRate = sampleRate } = details;
  if (looping.loop && originalSampleRate !== sampleRate) {
    const note = `the loop tags are counted at ${sampleRate} Hz, as Opus plays, and not at the ${Number(originalSampleRate)} Hz of its source`;
    options.onNote?.(note, { code: 'give-loop' });
  }
  async function* packetsFrom(offset: number): AsyncGenerator<Packet> {
    for await (const [, packets] of readAudio(source, offset, stream)) yield* packets;
  }
  return openedAudio(
    { ...facts, ...looping },
    details,
    rangeDecoderOf({ format: FORMAT, codec, seeks, delay, packetsFrom }),
  );
}
