import { type Audio, type ByteSource, type Container, CrikitError, type Entry, type Json } from '@crikit/core';
import { describeEntry } from './containers/find-entry.js';
import { detectFormat, loadHandler } from './detect.js';
import type { OpenOptions } from './format.js';
import { open } from './open.js';

function difference(what: string, value: Json | undefined, original: Json | undefined): string[] {
  const show = (shown: Json | undefined): string =>
    typeof shown === 'string' ? shown : JSON.stringify(shown ?? 'none').replace(/^"|"$/g, '');
  return show(value) === show(original)
    ? []
    : [`the ${what} is ${show(value)}, where the original has ${show(original)}`];
}

function compareAudio(audio: Audio, original: Audio): string[] {
  const loops = audio.loop ? 'it loops, and the original does not' : 'it has no loop, and the original loops';
  return [
    ...difference('channel count', audio.channels, original.channels),
    ...difference('sample rate', audio.sampleRate, original.sampleRate),
    ...difference('cipher', audio.cipher, original.cipher),
    ...(!audio.loop === !original.loop ? [] : [loops]),
  ];
}

function compareEntries({ entries }: Container, { entries: originals }: Container): string[] {
  const keyOf = ({ id, index }: Entry): string | number => id ?? index;
  const byKey = new Map(entries.map((entry) => [keyOf(entry), entry]));
  const changes = originals.flatMap((original) => {
    const entry = byKey.get(keyOf(original));
    if (!original.source) return [];
    if (!entry?.source) return [`${describeEntry(original)} of the original is gone`];
    return difference(`name of entry ${entry.index}`, entry.name, original.name);
  });
  return [...difference('entry count', entries.length, originals.length), ...changes];
}

/** How a file differs from an original in ways that a game may mind. A sound's length and samples are not among them. */
export async function findDifferences(
  source: ByteSource,
  original: ByteSource,
  { key, subkey, name, findSibling, signal }: OpenOptions,
): Promise<string[]> {
  const [format, originalFormat] = [await detectFormat(source), await detectFormat(original)];
  if (format?.id !== originalFormat?.id)
    return difference('format', format?.label ?? 'unknown', originalFormat?.label ?? 'unknown');
  if (!format?.load) return [];

  const handler = await loadHandler(format);
  const quiet = { key, subkey, name, findSibling, signal };
  try {
    const [opened, before] = [await open(source, quiet), await open(original, quiet)];
    return [
      ...(opened.kind === 'audio' && before.kind === 'audio' ? compareAudio(opened, before) : []),
      ...(opened.kind === 'container' && before.kind === 'container' ? compareEntries(opened, before) : []),
      ...Object.entries(handler.comparedDetails ?? {}).flatMap(([detail, label]) =>
        difference(label, opened.details[detail], before.details[detail]),
      ),
      ...((await handler.compare?.(source, original, quiet)) ?? []),
    ];
  } catch (error) {
    if (!(error instanceof CrikitError) || error.code === 'io') throw error;
    return [`it cannot be compared with the original: ${error.message}`];
  }
}
