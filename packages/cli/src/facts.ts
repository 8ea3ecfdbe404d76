import { type Audio, type JsonObject, plural } from '@crikit/core';
import { detailWords } from 'crikit/internal';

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

/** The details of a format, a line each. */
export function detailLines(details: JsonObject): string[] {
  return detailWords(details).flatMap(({ label, text, items }) =>
    items ? [`${label}:`, ...items.map((item) => `  ${item}`)] : `${label}: ${text}`,
  );
}
