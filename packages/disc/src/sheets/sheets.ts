// The two kinds of text that list a disc's tracks: a cue sheet, and a Dreamcast's GDI.
import { checkLimit, CrikitError, decodeName } from '@crikit/core';
import { decodeText } from '@crikit/core/internal';

const MAX_TRACKS = 99;

/** A track as a sheet has it. */
export interface SheetTrack {
  number: number;
  /** Its file's name without any folders, and where the sheet's text names that file. */
  file: string;
  span: [start: number, end: number];
  isAudio: boolean;
  sectorBytes: number;
  /** How many sectors into its file it starts: with the pause before it, and without. */
  pauseAt: number;
  startAt: number;
  /** Its first sector's number on the disc, if the sheet says. */
  sector?: number;
  /** Sectors in front of it that no file has. */
  silence: number;
}

/** Sheets from old tools are in the system's own encoding. */
export function sheetText(bytes: Uint8Array): string {
  const isWide = bytes[0] === 0 || bytes[1] === 0 || bytes[0] >= 0xfe;
  return isWide ? decodeText(bytes, 'the sheet') : decodeName(bytes).replace(/^\ufeff/, '');
}

/** The lines that are not blank, each with its offset and a way to refuse it. */
function* linesOf(
  text: string,
  format: string,
): Generator<{ line: string; start: number; refuse: (fault: string) => never }> {
  let number = 0;
  for (const { 1: line, index: start } of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    const place = ++number;
    const refuse = (fault: string): never => {
      throw new CrikitError('malformed', `line ${place} ${fault}`, { format });
    };
    if (line.length > 4096) refuse('is too long');
    if (/[^\s\x1a]/.test(line)) yield { line: line.trimEnd(), start, refuse }; // eslint-disable-line no-control-regex
  }
}

/** A name may have quotes, and the folders of whoever made the sheet. Those never lead anywhere. */
function named(name: string, start: number): Pick<SheetTrack, 'file' | 'span'> {
  return {
    file:
      name
        .replace(/^(["'])(.*)\1$/, '$2')
        .split(/[/\\]/)
        .pop() ?? '',
    span: [start, start + name.length],
  };
}

function sectorsOf(time: string): number {
  const [minutes, seconds, frames] = time.split(':').map(Number);
  return /^\d{1,3}:\d\d?:\d\d?$/.test(time) ? 75 * (60 * minutes + seconds) + frames : NaN;
}

export function readCue(text: string): SheetTrack[] {
  const tracks: SheetTrack[] = [];
  let file: Pick<SheetTrack, 'file' | 'span'> | undefined;
  let sector: number | undefined;
  for (const { line, start, refuse } of linesOf(text, 'cue')) {
    const [command, first = '', second = ''] = line.trim().toUpperCase().split(/\s+/);
    const track = tracks.at(-1);
    if (command === 'REM' && first === 'HIGH-DENSITY') sector = 45_000;
    if (command === 'FILE') {
      const [, lead, name] =
        /^(\s*FILE\s+)(".*"|\S.*?)(?:\s+(?:BINARY|MOTOROLA|WAVE|MP3|AIFF|FLAC|OGG))?$/i.exec(line) ??
        refuse('names no file');
      file = named(name, start + lead.length);
    } else if (command === 'TRACK') {
      const sectorBytes =
        second === 'AUDIO'
          ? 2352
          : Number(/^(?:MODE[12]|CDI)\/(\d{4})$/.exec(second)?.[1] ?? refuse('has a kind of track that is not known'));
      tracks.push({
        ...(file ?? refuse('has a track before any file')),
        number: Number(first) || tracks.length + 1,
        isAudio: second === 'AUDIO',
        sectorBytes,
        pauseAt: NaN,
        startAt: NaN,
        silence: 0,
        sector,
      });
      checkLimit('the number of tracks', tracks.length, MAX_TRACKS, { format: 'cue' });
      sector = undefined;
    } else if (command === 'INDEX' || command === 'PREGAP') {
      const time = sectorsOf(command === 'INDEX' ? second : first);
      if (!track || Number.isNaN(time)) refuse('has a time that cannot be read, or no track');
      else if (command === 'PREGAP') track.silence = time;
      // A pause may lie at the end of the file before.
      else if (Number(first) === 1)
        Object.assign(track, file, {
          startAt: time,
          pauseAt: file?.span === track.span && track.pauseAt <= time ? track.pauseAt : time,
        });
      else if (Number(first) === 0) track.pauseAt = time;
    }
  }
  const unplaced = tracks.find(({ startAt }) => Number.isNaN(startAt));
  if (unplaced) throw new CrikitError('malformed', `track ${unplaced.number} has no INDEX 01`, { format: 'cue' });
  return tracks;
}

export function readGdi(text: string): SheetTrack[] {
  const lines = [...linesOf(text, 'gdi')];
  checkLimit('the number of tracks', lines.length - 1, MAX_TRACKS, { format: 'gdi' });
  if (Number(lines.at(0)?.line) !== lines.length - 1)
    throw new CrikitError(
      'malformed',
      `the first line does not count the ${Math.max(0, lines.length - 1)} tracks that follow`,
      { format: 'gdi' },
    );
  return lines.slice(1).map(({ line, start, refuse }) => {
    const [, lead, number, sector, kind, sectorBytes, name] =
      /^(\s*(\d\d?)\s+(\d{1,7})\s+(\d)\s+(\d{4})\s+)(".*"|\S.*?)(?:\s+-?\d+)?$/.exec(line) ?? refuse('is not a track');
    const place = { sector: Number(sector), pauseAt: 0, startAt: 0, silence: 0 };
    return {
      ...named(name, start + lead.length),
      number: Number(number),
      isAudio: kind === '0',
      sectorBytes: Number(sectorBytes),
      ...place,
    };
  });
}

/** A sheet's text with some of its files called otherwise. The names are in lower case. */
export function renameFiles(text: string, tracks: readonly SheetTrack[], names: ReadonlyMap<string, string>): string {
  return [...new Map(tracks.map((track) => [track.span[0], track])).values()].reduceRight(
    (result, { file, span: [start, end] }) => {
      const name = names.get(file.toLowerCase());
      const needsQuotes = text[start] === '"' || /\s/.test(name ?? '');
      return name === undefined
        ? result
        : result.slice(0, start) + (needsQuotes ? `"${name}"` : name) + result.slice(end);
    },
    text,
  );
}
