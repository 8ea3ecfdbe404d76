// A plain reader of USM, which shares no code with crikit's.
import assert from 'node:assert/strict';
import { tableRows } from './tables.js';

interface PlainStream {
  bytes: Buffer;
  chunks: { start: number; size: number; time: number }[];
  /** The rows of its header, and of each table of metadata. */
  tables: ReturnType<typeof tableRows>[];
}

/** A movie's streams by id, with the directory as `CRID0`. */
export function readUsmPlainly(file: Uint8Array): Record<string, PlainStream> {
  const bytes = Buffer.from(file);
  const streams: Record<string, PlainStream> = {};
  for (let start = 0, end; start < bytes.length; start = end) {
    end = start + 8 + bytes.readUInt32BE(start + 4);
    assert(end <= bytes.length && end % 32 === 0);
    const payload = bytes.subarray(start + 8 + bytes.readUInt16BE(start + 8), end - bytes.readUInt16BE(start + 10));
    const id = bytes.toString('latin1', start, start + 4) + String(bytes[start + 12]);
    const stream = (streams[id] ??= { bytes: Buffer.alloc(0), chunks: [], tables: [] });
    if (bytes[start + 15] % 2 === 1) stream.tables.push(tableRows(payload));
    if (bytes[start + 15] !== 0) continue;
    stream.chunks.push({ start, size: payload.length, time: bytes.readUInt32BE(start + 16) });
    stream.bytes = Buffer.concat([stream.bytes, payload]);
  }
  return streams;
}
