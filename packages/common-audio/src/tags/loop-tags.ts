import { CrikitError, printable, type ReportOptions } from '@crikit/core';
import { type CheckedLoop, checkStatedLoop } from '@crikit/wav/internal';

/** A file's text tags, by their names in upper case. */
export type Tags = Map<string, string>;

/** A whole number counts samples. With a colon or a point it is a time, as in `1:23.5`. NaN if it is neither. */
function toSamples(text: string, sampleRate: number): number {
  if (/^-?\d+$/.test(text)) return Number(text);
  if (!/^(\d+:){0,2}\d+(\.\d+)?$/.test(text)) return NaN;
  return Math.round(text.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0) * sampleRate);
}

/** The loop that LOOPSTART states with LOOPLENGTH or LOOPEND. Without either, it runs to the end. */
export function readTaggedLoop(
  tags: Tags,
  { format, sampleRate, sampleCount }: { format: string; sampleRate: number; sampleCount: number },
  options: ReportOptions,
): CheckedLoop {
  const stated = new Map<string, number>();
  for (const [name, value] of tags) {
    const part = /^LOOP[-_ ]?(START|LENGTH|END)$/.exec(name)?.[1];
    if (!part || value.trim() === '') continue;
    const samples = toSamples(value.trim(), sampleRate);
    if (Number.isNaN(samples)) {
      const invalidLoop = `${name}=${printable(value)}`;
      options.onWarning?.(
        new CrikitError('malformed', `the tag ${invalidLoop} is neither a sample nor a time`, { format }),
      );
      return { loop: null, invalidLoop };
    }
    stated.set(part, samples);
  }
  if (stated.size === 0) return { loop: null };
  const start = stated.get('START') ?? 0;
  // Writers that have no end to give put 0.
  const length = stated.get('LENGTH');
  const end = length ? start + length : stated.get('END') || sampleCount;
  return checkStatedLoop({ start, end }, sampleCount, { format, holder: "the tags'" }, options);
}
