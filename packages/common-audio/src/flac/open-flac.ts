import {
  type Audio,
  type ByteInput,
  type ByteSource,
  checkLimit,
  CrikitError,
  hasSignature,
  type ReportOptions,
  viewOf,
} from '@crikit/core';
import { checkedSource, checkOptions } from '@crikit/core/internal';
import { cutBeforeAudio, reportCut } from '../damage.js';
import { openedAudio } from '../opened-audio.js';
import { rangeDecoderOf } from '../packets/decode-packets.js';
import type { Packet } from '../packets/packet-stream.js';
import { SeekTable } from '../packets/seek-table.js';
import { readId3v2 } from '../tags/id3v2.js';
import { readTaggedLoop, type Tags } from '../tags/loop-tags.js';
import { skipId3v2, withoutEndTags } from '../tags/tag-bounds.js';
import { readVorbisComments } from '../tags/vorbis-comments.js';
import { flacCodec } from './flac-codec.js';
import { FORMAT, readFrames } from './frames.js';
import { BLOCK_HEADER_BYTES, flacSpeakers, readStreamInfo, STREAM_INFO_BYTES, type StreamInfo } from './stream-info.js';

const LAST_BLOCK = 0x80;
const COMMENT_BLOCK = 4;
const MAX_BLOCKS = 4096;

async function readMetadata(source: ByteSource): Promise<{ info: StreamInfo; tags: Tags; audioOffset: number }> {
  let offset = await skipId3v2(source);
  if (offset + 4 + BLOCK_HEADER_BYTES > source.size) throw cutBeforeAudio(FORMAT, source.size);
  const start = await source.read(offset, 4 + BLOCK_HEADER_BYTES + STREAM_INFO_BYTES);
  if (!hasSignature(start, 'fLaC') || (start[4] & ~LAST_BLOCK) !== 0) {
    throw new CrikitError('malformed', 'the file does not start with fLaC and STREAMINFO', { format: FORMAT, offset });
  }
  offset += 4;
  const info = readStreamInfo(start.subarray(4 + BLOCK_HEADER_BYTES), { format: FORMAT, offset });

  const tags = await readId3v2(source);
  for (let count = 1, isLast = false; !isLast; count++) {
    checkLimit('the number of metadata blocks', count, MAX_BLOCKS, { format: FORMAT, offset });
    const header = await source.read(offset, BLOCK_HEADER_BYTES);
    if (header.length < BLOCK_HEADER_BYTES) throw cutBeforeAudio(FORMAT, source.size);
    const size = viewOf(header).getUint32(0) & 0xffffff;
    offset += BLOCK_HEADER_BYTES;
    if ((header[0] & ~LAST_BLOCK) === COMMENT_BLOCK) {
      for (const [name, value] of readVorbisComments(await source.read(offset, size))) tags.set(name, value);
    }
    offset += size;
    isLast = header[0] >= LAST_BLOCK;
  }
  if (offset > source.size) throw cutBeforeAudio(FORMAT, source.size);
  return { info, tags, audioOffset: offset };
}

/** Opens a FLAC file for reading in chunks of 16-bit samples. Opening reads it through, to check every frame. */
export async function openFlac(input: ByteInput, options: ReportOptions = {}): Promise<Audio> {
  checkOptions(options);
  const file = checkedSource(input);
  const { info, tags, audioOffset } = await readMetadata(file);
  const source = await withoutEndTags(file, audioOffset);
  const packetsFrom = (offset: number): AsyncIterable<Packet> => readFrames(source, offset, info);

  const seeks = new SeekTable();
  let [sampleCount, end] = [0, audioOffset];
  for await (const { bytes, samples, offset } of packetsFrom(audioOffset)) {
    seeks.add(offset, sampleCount);
    sampleCount += samples;
    end = offset + bytes.length;
  }

  const { channels, sampleRate, bitsPerSample, statedSamples } = info;
  const facts = { format: FORMAT, channels, sampleRate, sampleCount, speakers: flacSpeakers(info, tags) };
  if (sampleCount < statedSamples) reportCut(`STREAMINFO states ${statedSamples}`, { ...facts, offset: end }, options);
  else if (statedSamples === 0 && end < source.size)
    reportCut('its last frame is not whole', { ...facts, offset: end }, options);
  return openedAudio(
    { ...facts, ...readTaggedLoop(tags, facts, options) },
    { codec: 'flac', bitsPerSample },
    rangeDecoderOf({ format: FORMAT, codec: flacCodec(info, FORMAT), seeks, delay: 0, packetsFrom }),
  );
}
