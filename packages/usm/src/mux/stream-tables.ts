import { alignUp, type ByteSource, latin1, viewOf } from '@crikit/core';
import { editUtf, type UtfRow, type UtfTable, writeUtf } from '@crikit/utf';
import { forColumnsOf } from '@crikit/utf/internal';
import { dataPadding, HEADER_BYTES, isPictures, KINDS, type StreamName, tableChunk, TAGS } from '../chunks.js';
import { durationOf, factsOf, type Movie, type TableChunk } from '../movie.js';
import { newDirectory, newHcaTable, newHeader, newSeekTable } from './new-tables.js';
import { largestPayload, secondsOf, type Track } from './track.js';

export const SEEK_TABLE = 'VIDEO_SEEKINFO';
export const HCA_TABLE = 'AUDIO_HEADER';
/** CRI's muxer buffers so much of a stereo ADX at 44.1 kHz, which is a little over half a second. */
const SOUND_BUFFER_SECONDS = 27860 / 49612.5;
const PICTURE_CHUNKS = 3;

const bytesOf = (source: ByteSource): Promise<Uint8Array> => source.read(0, source.size);
const chunkSizeOf = (payload: number): number => HEADER_BYTES + payload + dataPadding(payload);
export const streamIdOf = ({ tag }: StreamName): number => viewOf(latin1(tag)).getUint32(0);

/** A stream's row of the directory. */
export function directoryRowOf(movie: Movie | undefined, name: StreamName): UtfRow | undefined {
  return [...(movie?.directory?.table?.rows() ?? [])].find(
    (row) => row.integer('stmid') === streamIdOf(name) && row.integer('chno') === name.channel,
  );
}

/** Writes a movie's tables. Those of streams that have not changed keep their bytes, but for the offsets to seek to. */
export class Tables {
  constructor(private readonly movie: Movie | undefined) {}

  #stored({ chunk }: TableChunk): Promise<Uint8Array> | Uint8Array {
    return (
      this.movie?.source.read(chunk.start, chunk.offset + chunk.size + chunk.padding - chunk.start) ?? new Uint8Array()
    );
  }

  /** The buffer that the player needs for a stream. How CRI's muxer arrives at it is not known, so the old one is scaled. */
  #bufferOf(track: Track): number {
    const { was, facts, packets } = track;
    const old = was && directoryRowOf(this.movie, was)?.integer('minbuf');
    const largest = largestPayload(packets);
    if (!facts || (old !== undefined && track.tag === TAGS.subtitles)) return old ?? largest;
    if (facts.bytesPerSecond === undefined)
      return Math.max(largest, was && old ? Math.ceil((old * largest) / Math.max(1, largestPayload(was.chunks))) : 0);
    const oldRate = was ? was.stored.size / (durationOf(was) ?? NaN) : NaN;
    const scaled =
      old && oldRate > 0
        ? old * Math.max(1, facts.bytesPerSecond / oldRate)
        : facts.bytesPerSecond * SOUND_BUFFER_SECONDS;
    return Math.max(largest, Math.ceil(scaled));
  }

  #indexSizeOf(track: Track, header: UtfTable): number {
    const { was, packets } = track;
    const [old = 0, largest] = [was && factsOf(was)?.integer('ixsize'), largestPayload(packets)];
    if (track.tag === TAGS.subtitles) return old && Math.max(old, chunkSizeOf(largest));
    if (isPictures(track)) return was && old === largestPayload(was.chunks) ? largest : chunkSizeOf(largest);
    const isBuffer =
      !was || (old === directoryRowOf(this.movie, was)?.integer('minbuf') && header.column('ixsize')?.type !== 'u16');
    return isBuffer ? this.#bufferOf(track) : Math.max(old, alignUp(chunkSizeOf(largest), 32));
  }

  /** @param offsets Where each of the stream's chunks of data starts. */
  async metadata(track: Track, offsets: readonly number[]): Promise<Uint8Array[]> {
    const { was, facts, packets } = track;
    const tables = [...(was?.metadata ?? [])].map((stored): { stored?: TableChunk; table?: UtfTable } => ({
      stored,
      table: stored.table,
    }));
    if (!was && isPictures(track)) tables.push({ table: await newSeekTable() });
    if (facts?.hcaHeader && !tables.some(({ table }) => table?.name === HCA_TABLE))
      tables.push({ table: await newHcaTable() });
    const chunks: Uint8Array[] = [];
    for (const { stored, table } of tables) {
      let source: ByteSource | undefined;
      if (table?.name === SEEK_TABLE && table.column('ofs_byte') && facts) {
        const keys = [...packets.keys()].filter((at) => packets[at].isKey);
        source = writeUtf(
          table,
          keys.map((at) => ({ values: forColumnsOf(table, { ofs_byte: offsets[at], ofs_frmid: at }) })),
        );
      } else if (table?.name === SEEK_TABLE && table.column('ofs_byte')) {
        const places = new Map(was?.chunks.map(({ start }, at) => [start, at]));
        const pictureOf = (row: UtfRow): number =>
          places.get(row.integer('ofs_byte') ?? 0) ?? row.integer('ofs_frmid') ?? 0;
        source = editUtf(
          table,
          new Map(Array.from(table.rows(), (row) => [row.index, { ofs_byte: offsets.at(pictureOf(row)) }])),
        );
      } else if (table?.name === HCA_TABLE && facts) {
        if (!facts.hcaHeader) continue;
        source = editUtf(table, new Map([[0, { hca_header: facts.hcaHeader }]]));
      }
      if (source) chunks.push(tableChunk(track, KINDS.metadata, await bytesOf(source)));
      else if (stored) chunks.push(await this.#stored(stored));
    }
    return chunks;
  }

  async header(track: Track, metadata: readonly Uint8Array[]): Promise<Uint8Array | undefined> {
    const { was, facts, packets } = track;
    if (!facts) return was?.header && this.#stored(was.header);
    const table = was && factsOf(was) && was.header?.table ? was.header.table : await newHeader(track);
    const cells = {
      ...facts.cells,
      ixsize: this.#indexSizeOf(track, table),
      max_picture_size: table.row(0).integer('max_picture_size') ? largestPayload(packets) : undefined,
      metadata_count: metadata.length,
      metadata_size: metadata.reduce((sum, { length }) => sum + length, 0),
    };
    return tableChunk(track, KINDS.header, await bytesOf(editUtf(table, new Map([[0, forColumnsOf(table, cells)]]))));
  }

  /** @param tracks In the order of their rows. */
  async directory(tracks: readonly Track[], fileSize: number): Promise<Uint8Array> {
    const table = this.movie?.directory?.table?.rowCount ? this.movie.directory.table : await newDirectory();
    const root = table.row(0);
    let [bitRate, buffer, growth] = [0, root.integer('minbuf') ?? 0, 1];
    const rows = tracks.flatMap((track) => {
      const old = directoryRowOf(this.movie, track);
      const rate =
        track.facts || !old
          ? Math.floor((8 * track.source.size) / Math.max(secondsOf(track) ?? 1, 1e-3))
          : (old.integer('avbps') ?? 0);
      bitRate += rate;
      if (old && !track.facts) return { like: old.index };
      const [minbuf, before = 0] = [this.#bufferOf(track), old?.integer('minbuf')];
      // It is less than the streams' together, or more, by a measure that is not known. So it grows with the one that grows most.
      if (before > 0) growth = Math.max(growth, minbuf / before);
      else buffer += minbuf;
      const identity = !old && {
        stmid: streamIdOf(track),
        chno: track.channel,
        minchk: isPictures(track) ? PICTURE_CHUNKS : 1,
      };
      const values = { ...identity, filesize: track.source.size % 2 ** 32, minbuf, avbps: Math.min(rate, 0xffffffff) };
      return { like: old?.index ?? 0, values: forColumnsOf(table, values) };
    });
    const values = {
      filesize: fileSize % 2 ** 32,
      minbuf: Math.ceil(buffer * growth),
      avbps: Math.min(bitRate, 0xffffffff),
    };
    const source = writeUtf(table, [{ like: 0, values: forColumnsOf(table, values) }, ...rows]);
    return tableChunk({ tag: TAGS.directory, channel: 0 }, KINDS.header, await bytesOf(source));
  }
}
