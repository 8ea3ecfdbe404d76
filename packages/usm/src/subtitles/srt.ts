import { CrikitError } from '@crikit/core';
import { decodeText } from '@crikit/core/internal';

/** A subtitle. Times are in milliseconds, and lines are joined by a line feed. */
export interface Cue {
  start: number;
  end: number;
  text: string;
}

const TIME = String.raw`(?:(\d+):)?(\d\d?):(\d\d?)[,.](\d{1,3})`;
const TIMING = new RegExp(String.raw`^\s*${TIME}\s*-->\s*${TIME}(?:\s.*)?$`);

/** Text as an SRT file can hold it: a blank line would end the subtitle. */
export const tidy = (text: string): string =>
  text
    .split(/\r\n?|\n/)
    .filter((line) => line.trim() !== '')
    .join('\n');

function clock(milliseconds: number): string {
  const part = (value: number, digits: number): string => String(Math.floor(value)).padStart(digits, '0');
  return `${part(milliseconds / 3_600_000, 2)}:${part((milliseconds / 60_000) % 60, 2)}:${part((milliseconds / 1000) % 60, 2)},${part(milliseconds % 1000, 3)}`;
}

export function writeSrt(cues: readonly Cue[]): Uint8Array {
  const blocks = cues.map(
    ({ start, end, text }, at) => `${at + 1}\n${clock(start)} --> ${clock(end)}\n${text}${text && '\n'}\n`,
  );
  return new TextEncoder().encode(blocks.join(''));
}

/** Reads SRT in UTF-8 or UTF-16, with any line ends. The numbers are not needed, and need not be in order. */
export function readSrt(bytes: Uint8Array): Cue[] {
  const lines = decodeText(bytes, 'the subtitle file').split(/\r\n?|\n/);
  const refuse = (at: number, fault: string): never => {
    throw new CrikitError('malformed', `line ${at + 1} of the subtitles ${fault}`, {
      format: 'srt',
      hint: 'Times look like 00:01:02,500 --> 00:01:05,000.',
    });
  };
  const cues: Cue[] = [];
  for (const [at, line] of lines.entries()) {
    const timing = TIMING.exec(line) as (string | undefined)[] | null;
    const isNumber = /^\s*\d+\s*$/.test(line) && (lines.at(at + 1)?.includes('-->') ?? false);
    const startsBlock = at === 0 || lines[at - 1].trim() === '' || /^\s*\d+\s*$/.test(lines[at - 1]);
    if (timing) {
      const [start, end] = [1, 5].map((first) => {
        const [hours = '0', minutes, seconds, fraction = ''] = timing.slice(first);
        return 1000 * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds)) + Number(fraction.padEnd(3, '0'));
      });
      if (end < start) refuse(at, 'ends a subtitle before it starts');
      cues.push({ start, end, text: '' });
    } else if (startsBlock && /^\s*\d+:.*->/.test(line)) refuse(at, 'has times that cannot be read');
    else if (line.includes('\0')) refuse(at, 'has a zero character');
    else if (!isNumber && line.trim() !== '') {
      const cue = cues.at(-1) ?? refuse(at, 'comes before any times, so this is not SRT');
      cue.text = tidy(`${cue.text}\n${line}`);
    }
  }
  return cues;
}
