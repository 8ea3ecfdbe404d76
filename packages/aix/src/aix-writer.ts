import type { AdxHeader } from '@crikit/adx';
import {
  alignUp,
  type ByteSink,
  type ByteSource,
  checkLimit,
  latin1,
  viewOf,
  withReadAhead,
  writeFill,
} from '@crikit/core';
import { writeTo } from '@crikit/core/internal';
import { FORMAT, PACKET_HEADER_BYTES } from './aix-reader.js';
import { HEADER_BYTES, SECTOR_BYTES, SMALLEST_END_PACKET_BYTES } from './player-rules.js';

const FRAMES_PER_PACKET = 50;
const END_HEADER_BYTES = 8;

/** One layer of one segment: an ADX without a loop. */
export interface EncodedLayer {
  header: AdxHeader;
  source: ByteSource;
}

interface Packet {
  layer: number;
  sequence: number;
  offset: number;
  size: number;
}

/** A segment's packets in file order: every layer's header, their frames in turn, and their footers. */
function packetsOf(layers: readonly EncodedLayer[]): Packet[] {
  const frameCount = Math.ceil(layers[0].header.sampleCount / 32);
  const offsetOf = ({ header }: EncodedLayer, frame: number): number =>
    header.audioOffset + Math.min(frame, frameCount) * header.blockBytes * header.channels;
  const round = (sequence: number, range: (layer: EncodedLayer) => [number, number]): Packet[] =>
    layers.map(range).map(([offset, end], layer) => ({ layer, sequence, offset, size: end - offset }));
  const frames = Array.from({ length: Math.ceil(frameCount / FRAMES_PER_PACKET) }, (_unused, sequence) =>
    round(sequence, (layer) => [
      offsetOf(layer, sequence * FRAMES_PER_PACKET),
      offsetOf(layer, (sequence + 1) * FRAMES_PER_PACKET),
    ]),
  );
  return [
    ...round(-1, (layer) => [0, offsetOf(layer, 0)]),
    ...frames.flat(),
    ...round(-2, (layer) => [offsetOf(layer, frameCount), layer.source.size]),
  ];
}

function headerBytes(segments: readonly EncodedLayer[][], sizes: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES);
  const view = viewOf(bytes);
  const setWords = (offset: number, words: number[]): void =>
    words.forEach((word, at) => view.setUint32(offset + 4 * at, word));
  bytes.set(latin1('AIXF'));
  setWords(4, [HEADER_BYTES - 8, 0x01000014, SECTOR_BYTES]);
  view.setUint16(0x18, segments.length);
  let offset = HEADER_BYTES;
  segments.forEach(([{ header }], at) => {
    setWords(0x20 + 16 * at, [offset, sizes[at], header.sampleCount, header.sampleRate]);
    offset += sizes[at];
  });
  checkLimit("the file's size", offset, 0xffffffff, { format: FORMAT });
  const tables = 0x20 + 16 * segments.length;
  bytes[tables] = 1;
  bytes[tables + 16] = segments[0].length;
  segments[0].forEach(({ header }, at) => setWords(tables + 24 + 8 * at, [header.sampleRate, header.channels << 24]));
  bytes.set(latin1('(c)CRI'), HEADER_BYTES - 6);
  return bytes;
}

function packetHeader(tag: string, restBytes: number): Uint8Array {
  const bytes = new Uint8Array(PACKET_HEADER_BYTES);
  bytes.set(latin1(tag));
  viewOf(bytes).setUint32(4, restBytes);
  return bytes;
}

/** Interleaves ADX files, given by segment and then by layer, into an AIX. */
export async function writeLayers(segments: readonly EncodedLayer[][], sink: ByteSink): Promise<void> {
  const packets = segments.map(packetsOf);
  const usedBytes = packets.map((list) =>
    list.reduce((sum, { size }) => sum + PACKET_HEADER_BYTES + size, END_HEADER_BYTES),
  );
  const sizes = usedBytes.map((used) => alignUp(used - END_HEADER_BYTES + SMALLEST_END_PACKET_BYTES, SECTOR_BYTES));
  await writeTo(sink, headerBytes(segments, sizes));

  for (const [segment, layers] of segments.entries()) {
    const sources = layers.map(({ source }) => withReadAhead(source));
    for (const { layer, sequence, offset, size } of packets[segment]) {
      const header = packetHeader('AIXP', 8 + size);
      header.set([layer, layers.length, size >> 8, size], 8);
      viewOf(header).setInt32(12, sequence);
      await writeTo(sink, header);
      await writeTo(sink, await sources[layer].read(offset, size));
    }
    const padding = sizes[segment] - usedBytes[segment];
    await writeTo(sink, packetHeader('AIXE', padding).subarray(0, END_HEADER_BYTES));
    await writeFill(sink, padding);
  }
}
