import { type Audio, type Json, type JsonObject, plural } from '@crikit/core';

/** What every sound has, as JSON. */
export function factsOf({ channels, sampleRate, sampleCount, loop, cipher }: Audio): JsonObject {
  return { channels, sampleRate, sampleCount, loop: loop && { start: loop.start, end: loop.end }, cipher };
}

/** Seconds as `--loop` takes them: 1:23.500. */
export function clock(seconds: number): string {
  const milliseconds = Math.round(seconds * 1000);
  return `${Math.floor(milliseconds / 60_000)}:${((milliseconds % 60_000) / 1000).toFixed(3).padStart(6, '0')}`;
}

export function audioLines({ channels, sampleRate, sampleCount, loop, cipher }: Audio): string[] {
  const time = (samples: number): string => `${(samples / sampleRate).toFixed(3)} s`;
  return [
    `${plural(channels, 'channel')}, ${sampleRate} Hz, ${plural(sampleCount, 'sample')} (${time(sampleCount)})`,
    loop ? `loop: ${loop.start} to ${loop.end} (${time(loop.start)} to ${time(loop.end)})` : 'loop: none',
    ...(cipher === null ? [] : [`encrypted: cipher ${cipher}`]),
  ];
}

const toWords = (name: string): string => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
const fieldsOf = (object: JsonObject): [string, Json][] =>
  Object.entries(object).flatMap(([name, value]) =>
    value === undefined || value === null ? [] : [[toWords(name), value]],
  );

function show(value: Json): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return (value as Json[]).map(show).join(', ');
  return fieldsOf(value as JsonObject)
    .map(([name, inner]) => `${name} ${show(inner)}`)
    .join(', ');
}

/** The details of a format, a line each. */
export function detailLines(details: JsonObject): string[] {
  return fieldsOf(details).flatMap(([name, value]) =>
    Array.isArray(value) && typeof value[0] === 'object'
      ? [`${name}:`, ...(value as Json[]).map((item) => `  ${show(item)}`)]
      : [`${name}: ${show(value)}${name === 'duration' ? ' s' : ''}`],
  );
}
