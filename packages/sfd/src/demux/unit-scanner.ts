import {
  type ByteSource,
  checkpoint,
  CrikitError,
  hasSignature,
  readWithSchema,
  type TaskOptions,
  viewOf,
} from '@crikit/core';
import { MpegSystemStream } from '@crikit/parsers/mpeg_system_stream';
import type { KaitaiStream } from '@crikit/parsers/runtime';
import { END_CODE, FORMAT, PACK_BYTES, PACK_CODE } from '../sofdec.js';
import { fullVideoPackPayload } from './full-video-pack.js';

const WINDOW_BYTES = 1 << 21;
/** The longest packet, and the start code after it. */
const LOOKAHEAD_BYTES = 6 + 0xffff + 4;
const MAX_WARNINGS = 20;

/** The part of the file that is being scanned. */
export interface Window {
  bytes: Uint8Array;
  offset: number;
}

/** Takes a unit, with where it starts and ends in the file. Its bytes are valid only during the call. */
export type UnitVisitor = (unit: MpegSystemStream.Unit, offset: number, end: number, window: Window) => void;

/** What a scan reports to. */
export interface Visitors {
  unit: UnitVisitor;
  /** If given, it may be offered a full video pack's payload in place of its units. It returns whether it took it. */
  videoPayload?: (id: number, start: number, end: number, window: Window) => boolean;
  /** Called when the scan has got to `end` and is done with a window. */
  windowEnd?: (window: Window, end: number) => Promise<void>;
}

const isStartCode = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === 0 && bytes[at + 1] === 0 && bytes[at + 2] === 1 && bytes[at + 3] >= END_CODE;

/** Steps through the units of a system stream, and past any damage between them. */
class Scanner {
  position = 0;
  #lastPack: number | null = null;
  /** Set while looking for the next pack. What is skipped after damage has already been reported. */
  #isLost = false;
  #warnings = 0;

  constructor(
    private readonly fileSize: number,
    private readonly visitors: Visitors,
    private readonly options: TaskOptions,
  ) {}

  /** Takes the units that start in a window, which begins at `position`, but for those too near its end. */
  scan(bytes: Uint8Array, stream: KaitaiStream): void {
    const base = this.position;
    const limit = base + bytes.length < this.fileSize ? bytes.length - LOOKAHEAD_BYTES : bytes.length;
    // A leading block of text is no damage.
    if (base === 0 && hasSignature(bytes, 'Sofdec')) this.#isLost = true;
    const window = { bytes, offset: base };
    let at = 0;
    const view = viewOf(bytes);
    while (at < limit) {
      const payload = this.#isLost ? -1 : fullVideoPackPayload(view, at);
      if (
        payload >= 0 &&
        this.visitors.videoPayload?.(bytes[at + 15], base + payload, base + at + PACK_BYTES, window)
      ) {
        at += PACK_BYTES;
        continue;
      }
      const canResume = !this.#isLost || this.#lastPack === null || bytes[at + 3] === PACK_CODE;
      const unit = canResume && isStartCode(bytes, at) ? this.#parse(bytes, stream, at) : null;
      if (unit) {
        if (unit.packHeader) this.#lastPack = base + at;
        this.visitors.unit(unit, base + at, base + stream.pos, window);
        this.#isLost = unit.isEnd;
        at = stream.pos;
        continue;
      }
      // Some muxers pad with zeros.
      if (!this.#isLost && (bytes[at] !== 0 || isStartCode(bytes, at))) {
        const isAtEnd = this.fileSize - base - at < 32;
        this.#warn(
          isAtEnd ? 'truncated' : 'malformed',
          isAtEnd ? 'the file is cut short' : 'skipped a damaged pack',
          base + at,
        );
        this.#isLost = true;
      }
      at++;
    }
    this.position = base + at;
  }

  #warn(code: 'truncated' | 'malformed', reason: string, offset: number): void {
    if (++this.#warnings > MAX_WARNINGS) return;
    const hint = this.#warnings === MAX_WARNINGS ? 'Further damage is not reported.' : undefined;
    this.options.onWarning?.(new CrikitError(code, reason, { format: FORMAT, offset, hint }));
  }

  #parse(bytes: Uint8Array, stream: KaitaiStream, at: number): MpegSystemStream.Unit | null {
    let unit: MpegSystemStream.Unit;
    try {
      stream.alignToByte();
      stream.seek(at);
      unit = new MpegSystemStream.Unit(stream);
    } catch {
      return null;
    }
    const { packet } = unit;
    if (!packet) return unit;
    if (packet.header?.isWellFormed === false || packet.lenPayload < 0 || !this.#endsWell(bytes, at, stream.pos))
      return null;
    if (packet.payload.length < packet.lenPayload)
      this.#warn('truncated', 'the file is cut short inside a packet', this.position + at);
    return unit;
  }

  /** A damaged length would swallow the next pack, or end in the middle of nowhere. */
  #endsWell(bytes: Uint8Array, start: number, end: number): boolean {
    const isFollowed = isStartCode(bytes, end) || bytes.length - end < 4 || hasSignature(bytes, '\0\0\0\0', end);
    if (this.#lastPack === null) return isFollowed || !this.#isLost;
    const pack = this.#lastPack - this.position;
    for (
      let boundary = pack + PACK_BYTES * Math.ceil((start - pack + 1) / PACK_BYTES);
      boundary < end;
      boundary += PACK_BYTES
    ) {
      if (hasSignature(bytes, '\0\0\x01\xba', boundary)) return false;
    }
    return isFollowed || (end - pack) % PACK_BYTES === 0;
  }
}

/** Visits every unit of a system stream. A damaged pack is skipped with a warning, and reading picks up at the next. */
export async function scanUnits(source: ByteSource, visitors: Visitors, options: TaskOptions): Promise<void> {
  const scanner = new Scanner(source.size, visitors, options);
  const scratch = new Uint8Array(Math.min(WINDOW_BYTES, source.size));
  while (scanner.position < source.size) {
    const bytes = await source.read(scanner.position, scratch.length, scratch);
    const offset = scanner.position;
    readWithSchema(bytes, { format: FORMAT, offset }, (stream) => scanner.scan(bytes, stream));
    await visitors.windowEnd?.({ bytes, offset }, scanner.position);
    await checkpoint({ signal: options.signal }, 0);
  }
}
