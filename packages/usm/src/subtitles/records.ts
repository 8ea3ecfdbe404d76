import {
  type ByteSource,
  checkLimit,
  concatBytes,
  CrikitError,
  decodeName,
  readWithSchema,
  toSource,
  viewOf,
} from '@crikit/core';
import { shiftJisOf } from '@crikit/core/internal';
import { CriUsm } from '@crikit/parsers/cri_usm';
import { FORMAT, type StreamName } from '../chunks.js';
import { factsOf, type Stream } from '../movie.js';
import type { Track } from '../mux/track.js';
import { type Cue, tidy } from './srt.js';

const MAX_BYTES = 16 << 20;
const FIELD_BYTES = 20;
const MILLISECONDS = 1000;

/** A subtitle as a movie stores it. */
export type SubtitleRecord = Pick<CriUsm.Subtitle, 'language' | 'ticksPerSecond' | 'start' | 'duration' | 'text'>;

export async function readRecords(source: ByteSource): Promise<SubtitleRecord[]> {
  checkLimit('the size of the subtitles', source.size, MAX_BYTES, { format: FORMAT });
  const records = readWithSchema(
    await source.read(0, source.size),
    { format: FORMAT },
    (stream) => new CriUsm.Subtitles(stream).records,
  );
  checkLimit(
    "a subtitle's language",
    records.reduce((most, { language }) => Math.max(most, language), 0),
    254,
    { format: FORMAT },
  );
  return records;
}

/** Nothing says how the text is encoded, since only the game reads it. A zero byte inside it shows UTF-16. */
function encodingOf(text: Uint8Array): 'utf-8' | 'utf-16le' | 'shift_jis' | undefined {
  const body = text.subarray(0, text.findLastIndex((byte) => byte !== 0) + 1);
  if (body.includes(0) && text.length % 2 === 0) return 'utf-16le';
  if (body.every((byte) => byte < 0x80)) return undefined;
  return decodeName(body) === new TextDecoder('utf-8', { ignoreBOM: true }).decode(body) ? 'utf-8' : 'shift_jis';
}

/** How the subtitles of one language are stored, so that new ones can be stored alike. */
class Style {
  readonly #encoding: NonNullable<ReturnType<typeof encodingOf>>;

  constructor(private readonly records: readonly SubtitleRecord[]) {
    const found = new Set(records.map(({ text }) => encodingOf(text)));
    this.#encoding = (['utf-16le', 'shift_jis'] as const).find((encoding) => found.has(encoding)) ?? 'utf-8';
  }

  #rawText({ text }: SubtitleRecord): string {
    return this.#encoding === 'utf-16le'
      ? new TextDecoder('utf-16le').decode(text).split('\0')[0]
      : decodeName(text, this.#encoding === 'shift_jis');
  }

  cueOf(record: SubtitleRecord): Cue {
    const { start, duration, ticksPerSecond } = record;
    const [from, to] = [start, start + duration].map((ticks) => Math.round((ticks * MILLISECONDS) / ticksPerSecond));
    return { start: from, end: to, text: tidy(this.#rawText(record)) };
  }

  #encode(text: string): Uint8Array {
    if (this.#encoding === 'utf-8') return new TextEncoder().encode(text);
    if (this.#encoding === 'utf-16le')
      return Uint8Array.from(text.split('').flatMap((unit) => [unit.charCodeAt(0) & 0xff, unit.charCodeAt(0) >> 8]));
    return Uint8Array.from(
      Array.from(text.normalize('NFC')).flatMap((character) => {
        const bytes = shiftJisOf(character);
        if (bytes) return bytes;
        throw new CrikitError(
          'unsupported',
          `the movie's subtitles are Shift-JIS, which does not have the "${character}" of "${text}"`,
          { format: FORMAT },
        );
      }),
    );
  }

  /** Those that were not edited keep their bytes. */
  recordsOf(cues: readonly Cue[], language: number): SubtitleRecord[] {
    const old = new Map(this.records.map((record) => [JSON.stringify(this.cueOf(record)), record]));
    const ticksPerSecond = this.records.at(0)?.ticksPerSecond ?? MILLISECONDS;
    const lineEnd = this.records.some((record) => this.#rawText(record).includes('\r\n')) ? '\r\n' : '\n';
    const terminator = new Uint8Array(
      this.records.some(({ text }) => text.at(-1) === 0 && text.at(-2) === 0)
        ? 2
        : Number(this.#encoding !== 'utf-16le' && this.records.some(({ text }) => text.at(-1) === 0)),
    );
    return cues.map((cue) => {
      const [start, end] = [cue.start, cue.end].map((time) => Math.round((time * ticksPerSecond) / MILLISECONDS));
      checkLimit("a subtitle's end", end, 0xffffffff, { format: FORMAT });
      const text = concatBytes([this.#encode(cue.text.replaceAll('\n', lineEnd)), terminator]);
      return old.get(JSON.stringify(cue)) ?? { language, ticksPerSecond, start, duration: end - start, text };
    });
  }
}

const inLanguage = (records: readonly SubtitleRecord[], wanted: number): SubtitleRecord[] =>
  records.filter(({ language }) => language === wanted);

export const languagesOf = (records: readonly SubtitleRecord[]): number[] =>
  [...new Set(records.map(({ language }) => language))].sort((a, b) => a - b);

export function cuesOf(records: readonly SubtitleRecord[], language: number): Cue[] {
  const style = new Style(inLanguage(records, language));
  return inLanguage(records, language).map((record) => style.cueOf(record));
}

/** The records with some languages' subtitles replaced. The very same array comes back if none of them differs. */
export function withCues(records: SubtitleRecord[], changes: ReadonlyMap<number, readonly Cue[]>): SubtitleRecord[] {
  const changed = [...changes].filter(
    ([language, cues]) => JSON.stringify(cues) !== JSON.stringify(cuesOf(records, language)),
  );
  if (changed.length === 0) return records;
  const all = [
    ...records.filter(({ language }) => !changed.some(([other]) => other === language)),
    ...changed.flatMap(([language, cues]) => {
      const own = inLanguage(records, language);
      const like = own.length > 0 ? own : inLanguage(records, languagesOf(records)[0]);
      return new Style(like)
        .recordsOf(cues, language)
        .map(({ ticksPerSecond, start, duration, text }) => ({ language, ticksPerSecond, start, duration, text }));
    }),
  ];
  return all.sort((a, b) => a.start / a.ticksPerSecond - b.start / b.ticksPerSecond || a.language - b.language);
}

/** A stream of subtitles, one to a chunk. */
export function subtitleTrack(name: StreamName, records: readonly SubtitleRecord[], was: Stream | undefined): Track {
  const payloads = records.map(({ language, ticksPerSecond, start, duration, text }) => {
    const bytes = concatBytes([new Uint8Array(FIELD_BYTES), text]);
    [language, ticksPerSecond, start, duration, text.length].forEach((field, at) =>
      viewOf(bytes).setUint32(4 * at, field, true),
    );
    return bytes;
  });
  const rate = records.at(0)?.ticksPerSecond ?? MILLISECONDS;
  const packets = records.map(({ start, ticksPerSecond }, at) => ({
    size: payloads[at].length,
    time: Math.round((start * rate) / ticksPerSecond),
    rate,
  }));
  const old = was && factsOf(was);
  const cells = {
    // A game asks for a language by its number, which must stay valid.
    num_channels: Math.max(old?.integer('num_channels') ?? 0, (languagesOf(records).at(-1) ?? 0) + 1),
    content_xsize: records.reduce((most, { text }) => Math.max(most, text.length), 0),
    ...(old?.integer('total_time') && {
      total_time: Math.ceil(
        records.reduce((last, one) => Math.max(last, (one.start + one.duration) / one.ticksPerSecond), 0) *
          (old.integer('time_unit') ?? 0),
      ),
    }),
  };
  const seconds = ((packets.at(-1)?.time ?? 0) - (packets.at(0)?.time ?? 0)) / rate || 1;
  return {
    ...name,
    was,
    source: toSource(concatBytes(payloads)),
    packets,
    ticksPerSecond: rate,
    facts: { cells, seconds },
  };
}
