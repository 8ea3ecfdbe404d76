import { alignUp, concatBytes, latin1, viewOf } from '@crikit/core';

export const FORMAT = 'usm';
export const HEADER_BYTES = 32;
export const TAGS = {
  directory: 'CRID',
  video: '@SFV',
  alpha: '@ALP',
  audio: '@SFA',
  subtitles: '@SBT',
  cues: '@CUE',
} as const;
/** What a chunk holds. */
export const KINDS = { data: 0, header: 1, mark: 2, metadata: 3 } as const;
/** Pictures and sound are timed in this unit, whatever rate their chunks state. */
export const TICKS_PER_SECOND = 2997;

const DATA_ALIGNMENT = 32;
const TABLE_ALIGNMENT = 64;
const DIRECTORY_ALIGNMENT = 2048;
/** The rate that chunks without a time state. */
const UNTIMED_RATE = 30;

/** What tells a stream's chunks from the others'. */
export interface StreamName {
  tag: string;
  channel: number;
}

export const idOf = ({ tag, channel }: StreamName): string => `${tag}${channel}`;
export const isPictures = ({ tag }: StreamName): boolean => tag === TAGS.video || tag === TAGS.alpha;
export const dataPadding = (size: number): number => alignUp(size, DATA_ALIGNMENT) - size;

/** A chunk's first 32 bytes, into `bytes`. */
export function putHeader(
  bytes: Uint8Array,
  { tag, channel }: StreamName,
  kind: number,
  size: number,
  padding: number,
  time = 0,
  rate = UNTIMED_RATE,
): Uint8Array {
  const view = viewOf(bytes);
  for (let at = 0; at < 4; at++) bytes[at] = tag.charCodeAt(at);
  view.setUint32(4, HEADER_BYTES - 8 + size + padding);
  view.setUint16(8, HEADER_BYTES - 8);
  view.setUint16(10, padding);
  view.setUint8(12, channel);
  view.setUint8(15, kind);
  view.setUint32(16, time);
  view.setUint32(20, rate);
  return bytes;
}

export function tableChunk(name: StreamName, kind: number, table: Uint8Array): Uint8Array {
  const size = HEADER_BYTES + table.length;
  const padding = alignUp(size, name.tag === TAGS.directory ? DIRECTORY_ALIGNMENT : TABLE_ALIGNMENT) - size;
  return concatBytes([
    putHeader(new Uint8Array(HEADER_BYTES), name, kind, table.length, padding),
    table,
    new Uint8Array(padding),
  ]);
}

export function markChunk(name: StreamName, part: 'HEADER' | 'METADATA' | 'CONTENTS'): Uint8Array {
  const text = latin1(`${`#${part} END`.padEnd(16)}${'='.repeat(15)}\0`);
  return concatBytes([putHeader(new Uint8Array(HEADER_BYTES), name, KINDS.mark, text.length, 0), text]);
}
