import { InvalidArgumentError } from 'commander';
import type { EncodeOptions, Position } from 'crikit';
import { withHint } from '../hints.js';

const SECONDS = /^(?:\d+\.?\d*|\.\d+)s?$/;
const CLOCK = /^\d+(?::[0-5]\d){1,2}(?:\.\d+)?$/;
/** Nobody writes an hour as bare seconds. */
const MAX_BARE_SECONDS = 3600;
const LOOP_FORMS = 'Give times (1:23.5-2:10), seconds (1s:20.5s), samples (44100:882000), all or auto.';

/** Parses a number of seconds. */
export function seconds(text: string): number {
  if (!SECONDS.test(text)) throw new InvalidArgumentError('Give seconds, such as 10 or 2.5.');
  return parseFloat(text);
}

function position(text: string, isTime: boolean): Position {
  const isBare = /^\d+$/.test(text);
  if (/^\d+smp$/.test(text)) return { samples: parseInt(text) };
  if (isBare && !isTime) return Number(text);
  if (SECONDS.test(text) && !(isBare && Number(text) > MAX_BARE_SECONDS)) return { seconds: parseFloat(text) };
  if (isBare) throw new InvalidArgumentError('A dash stands between times. Put a colon between samples.');
  if (!isTime || !CLOCK.test(text)) throw new InvalidArgumentError(LOOP_FORMS);
  return { seconds: text.split(':').reduce((total, part) => total * 60 + Number(part), 0) };
}

/** Parses `--loop`. A dash stands between times, and a colon between samples or seconds. */
export function loopRange(text: string): EncodeOptions['loop'] {
  if (text === 'all' || text === 'auto') return text;
  if (/^\d\d?:[0-5]\d(?:\.\d+)?$/.test(text)) {
    const [start, end] = text.split(':').map(Number);
    const hint = { code: 'loop-units', start, end, inSeconds: text.includes('.') ? 'end' : undefined } as const;
    throw new InvalidArgumentError(withHint('It may be one time, or a start and an end', hint));
  }
  const isTime = text.includes('-');
  const [start, end, ...rest] = text.split(isTime ? '-' : ':').map((part) => part.trim());
  if (rest.length > 0) throw new InvalidArgumentError(LOOP_FORMS);
  return { start: position(start, isTime), end: end ? position(end, isTime) : undefined };
}
