import { type Audio, type ByteInput, type ByteSource, CrikitError, plural, type ReportOptions } from '@crikit/core';
import { checkedSource, checkOptions, usualSpeakers } from '@crikit/core/internal';
import { cutBeforeAudio, reportCut } from '../damage.js';
import { openedAudio } from '../opened-audio.js';
import { rangeDecoderOf } from '../packets/decode-packets.js';
import type { Packet } from '../packets/packet-stream.js';
import { SeekTable } from '../packets/seek-table.js';
import { readId3v2 } from '../tags/id3v2.js';
import { readTaggedLoop } from '../tags/loop-tags.js';
import { skipId3v2, withoutEndTags } from '../tags/tag-bounds.js';
import { findFrameRun, type FrameHeader, HEADER_BYTES, readFrameHeader } from './frame-header.js';
import { FORMAT, readFrames } from './frames.js';
import { readInfoFrame, statedLength, trimGaps } from './gapless.js';
import { mp3Codec } from './mp3-codec.js';

/** Taggers and archives pad with zeros. More of them than this, at the end, are a download that never finished. */
const MAX_PADDING_BYTES = 1 << 12;

async function isPadding(source: ByteSource, start: number, end: number): Promise<boolean> {
  return (await source.read(start, Math.min(end - start, MAX_PADDING_BYTES))).every((byte) => byte === 0);
}

async function findFirstFrame(
  source: ByteSource,
  start: number,
  options: ReportOptions,
): Promise<[offset: number, header: FrameHeader]> {
  if (start + HEADER_BYTES > source.size) throw cutBeforeAudio(FORMAT, source.size);
  // A file may be too short to hold a run.
  const offset = (await findFrameRun(source, start)) ?? start;
  const header = readFrameHeader(await source.read(offset, HEADER_BYTES));
  if (!header) {
    const reason = 'there are no frames of Layer II or III that state their bit rate';
    throw new CrikitError('malformed', reason, { format: FORMAT, offset, hint: { code: 'convert' } });
  }
  if (!(await isPadding(source, start, offset))) {
    const reason = `the start is damaged or missing: skipped ${plural(offset - start, 'byte')} before the first frame`;
    options.onWarning?.(new CrikitError('malformed', reason, { format: FORMAT, offset: start }));
  }
  return [offset, header];
}

/**
 * Opens MPEG audio of Layer II or III for reading in chunks, without the encoder's delay and padding if the file states
 * them. Opening reads it through, to count the frames.
 */
export async function openMp3(input: ByteInput, options: ReportOptions = {}): Promise<Audio> {
  checkOptions(options);
  const file = checkedSource(input);
  const tagsEnd = await skipId3v2(file);
  const source = await withoutEndTags(file, tagsEnd);
  const [start, header] = await findFirstFrame(source, tagsEnd, options);
  const packetsFrom = (offset: number): AsyncIterable<Packet> => readFrames(source, offset, header);

  const seeks = new SeekTable();
  let [frames, smallest, end] = [0, Infinity, start];
  for await (const { bytes, samples, offset, isSeekable } of packetsFrom(start)) {
    if (isSeekable) seeks.add(offset, frames * samples);
    frames++;
    smallest = Math.min(smallest, bytes.length);
    end = offset + bytes.length;
  }
  if (frames === 0) throw cutBeforeAudio(FORMAT, source.size);

  const tags = await readId3v2(file);
  const stated = statedLength(readInfoFrame(await source.read(start, header.size), header), tags, header);
  const { delay, sampleCount } = trimGaps(stated, frames, header);
  const { channels, sampleRate, layer, version } = header;
  const facts = { format: FORMAT, channels, sampleRate, sampleCount, speakers: usualSpeakers(channels) };
  // Some encoders count the frame that holds the count. The bytes tell that from a frame that is missing.
  if (stated.frames && frames < stated.frames && end - start < (stated.bytes ?? Infinity)) {
    reportCut(`it has ${frames} of its ${stated.frames} frames`, { ...facts, offset: end }, options);
  } else if (source.size - end > MAX_PADDING_BYTES || !(await isPadding(source, end, source.size))) {
    if (frames !== stated.frames)
      reportCut(
        `its last ${plural(source.size - end, 'byte')} make no whole frame`,
        { ...facts, offset: end },
        options,
      );
  }
  const bitRate = Math.round(((end - start) * sampleRate) / (125 * frames * header.samples));
  return openedAudio(
    { ...facts, ...readTaggedLoop(tags, facts, options) },
    { codec: `mp${layer}`, version, bitRate },
    rangeDecoderOf({ format: FORMAT, codec: mp3Codec(header, smallest), seeks, delay, packetsFrom }),
  );
}
