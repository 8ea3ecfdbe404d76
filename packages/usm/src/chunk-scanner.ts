import {
  type ByteSource,
  checkLimit,
  checkpoint,
  copyBytes,
  CrikitError,
  readWithSchema,
  type TaskOptions,
} from '@crikit/core';
import { CriUsm } from '@crikit/parsers/cri_usm';
import { FORMAT, HEADER_BYTES, KINDS, type StreamName } from './chunks.js';

/** A payload is stepped over, and not read. This much is read at a time, since small chunks lie close together. */
const WINDOW_BYTES = 4096;
/** Over an hour at 60 pictures a second, with five tracks. */
const MAX_CHUNKS = 1 << 20;
const MAX_GAP_BYTES = 64 << 20;
const MAX_WARNINGS = 20;
const TAG = /^(?:CRID|@[A-Z]{3})$/;

/** A chunk of a file. */
export interface Chunk extends StreamName {
  kind: number;
  /** Where the chunk starts, and where its payload does. */
  start: number;
  offset: number;
  size: number;
  padding: number;
  time: number;
  rate: number;
}

/** What a pass over a movie's headers finds. */
export interface Scan {
  chunks: Chunk[];
  /** For each chunk of data and then for the end, all the bytes since the payload before it. */
  gaps: Uint8Array[];
  damage: CrikitError[];
}

const mayBeTag = (bytes: Uint8Array, at: number): boolean =>
  (bytes[at] === 0x40 || bytes[at] === 0x43) &&
  TAG.test(String.fromCharCode(bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]));

function chunkOf(bytes: Uint8Array, start: number): Chunk | null {
  if (bytes.length < HEADER_BYTES || !mayBeTag(bytes, 0)) return null;
  const { tag, lenRest, ofsPayload, lenPadding, channel, kind, time, rate } = readWithSchema(
    bytes,
    { format: FORMAT, offset: start },
    (stream) => new CriUsm.ChunkHeader(stream),
  );
  const size = lenRest - ofsPayload - lenPadding;
  if (ofsPayload < HEADER_BYTES - 8 || ofsPayload > 0xff || size < 0) return null;
  return { tag, channel, kind, start, offset: start + 8 + ofsPayload, size, padding: lenPadding, time, rate };
}

const endOf = ({ offset, size, padding }: Chunk): number => offset + size + padding;

class Scanner {
  readonly #scan: Scan = { chunks: [], gaps: [], damage: [] };
  readonly #scratch = new Uint8Array(WINDOW_BYTES);
  #window: Uint8Array = new Uint8Array();
  #windowOffset = 0;
  #gapBytes = 0;
  /** Where the last payload of data ended. */
  #recorded = 0;

  constructor(private readonly source: ByteSource) {}

  /** The result is valid until the next call. */
  async #read(offset: number, length: number): Promise<Uint8Array> {
    if (length > WINDOW_BYTES) return this.source.read(offset, length);
    if (offset < this.#windowOffset || offset + length > this.#windowOffset + this.#window.length) {
      // The padding in front of a header is wanted next.
      this.#windowOffset = Math.max(0, offset - Math.min(HEADER_BYTES, WINDOW_BYTES - length));
      this.#window = await this.source.read(this.#windowOffset, WINDOW_BYTES, this.#scratch);
    }
    return this.#window.subarray(offset - this.#windowOffset, offset - this.#windowOffset + length);
  }

  async #chunkAt(start: number): Promise<Chunk | null> {
    return chunkOf(await this.#read(start, HEADER_BYTES), start);
  }

  /** The first chunk from `start` on that is followed by another or by the end, which a chance tag in a payload is not. */
  async #nextSound(start: number, end: number): Promise<number | undefined> {
    for (let base = start; base < end; base += WINDOW_BYTES - 3) {
      const bytes = copyBytes(await this.#read(base, WINDOW_BYTES));
      for (let at = 0; at < WINDOW_BYTES - 3 && base + at < end; at++) {
        const chunk = mayBeTag(bytes, at) ? await this.#chunkAt(base + at) : null;
        if (chunk && (endOf(chunk) === this.source.size || (await this.#chunkAt(endOf(chunk))))) return base + at;
      }
    }
    return undefined;
  }

  async #takeGap(end: number): Promise<Uint8Array> {
    checkLimit("the size of the movie's tables and padding", (this.#gapBytes += end - this.#recorded), MAX_GAP_BYTES, {
      format: FORMAT,
    });
    return copyBytes(await this.#read(this.#recorded, end - this.#recorded));
  }

  #report(code: 'truncated' | 'malformed', reason: string, offset: number): void {
    const { damage } = this.#scan;
    const hint = damage.length === MAX_WARNINGS - 1 ? 'Further damage is not reported.' : undefined;
    if (damage.length < MAX_WARNINGS) damage.push(new CrikitError(code, reason, { format: FORMAT, offset, hint }));
  }

  /** Steps past a place where no whole chunk starts. Zeros at the end only pad the file. */
  async #skipDamage(position: number, chunk: Chunk | null): Promise<number> {
    const { size } = this.source;
    const next = await this.#nextSound(position + 1, size);
    if (next !== undefined) this.#report('malformed', 'skipped a damaged chunk', position);
    else if (chunk ?? size - position < HEADER_BYTES)
      this.#report('truncated', 'the file is cut short inside a chunk', position);
    else if ((await this.#read(position, WINDOW_BYTES)).some((byte) => byte !== 0))
      this.#report('malformed', 'skipped a damaged chunk', position);
    return next ?? size;
  }

  async run({ signal }: TaskOptions): Promise<Scan> {
    const [{ chunks, gaps }, { size }] = [this.#scan, this.source];
    let chunk = await this.#chunkAt(0);
    for (let position = 0; position < size;) {
      const gap =
        chunk?.kind === KINDS.data && chunk.offset - this.#recorded <= WINDOW_BYTES
          ? copyBytes(await this.#read(this.#recorded, chunk.offset - this.#recorded))
          : undefined;
      const next = chunk && endOf(chunk) < size ? await this.#chunkAt(endOf(chunk)) : null;
      // If no chunk follows, either this one's size is wrong and it hides others, or the next one is the damaged one.
      const isWhole =
        chunk &&
        endOf(chunk) <= size &&
        (next ?? (endOf(chunk) === size || (await this.#nextSound(chunk.offset, endOf(chunk))) === undefined));
      if (!chunk || !isWhole) {
        position = await this.#skipDamage(position, chunk);
        chunk = await this.#chunkAt(position);
        continue;
      }
      checkLimit('the number of chunks', chunks.push(chunk), MAX_CHUNKS, { format: FORMAT });
      if (chunk.kind === KINDS.data) {
        gaps.push(gap ?? (await this.#takeGap(chunk.offset)));
        this.#recorded = chunk.offset + chunk.size;
      }
      [position, chunk] = [endOf(chunk), next];
      if (chunks.length % 256 === 0) await checkpoint({ signal }, 0);
    }
    gaps.push(await this.#takeGap(size));
    return this.#scan;
  }
}

/** Steps through a movie's chunks. A damaged one is skipped, and reading picks up at the next. */
export const scanChunks = (source: ByteSource, options: TaskOptions): Promise<Scan> => new Scanner(source).run(options);
