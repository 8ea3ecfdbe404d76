import type { Audio, Container, Entry, Json } from '@crikit/core';
import { describeEntry } from '../describe-entry.js';
import type { FormatHandler, OpenedFile } from '../format.js';
import { FORMATS } from '../formats/index.js';
import { differenceOf, type Remark } from './findings.js';

export function difference(what: string, value: Json | undefined, original: Json | undefined): Remark[] {
  const show = (shown: Json | undefined): string =>
    typeof shown === 'string' ? shown : JSON.stringify(shown ?? 'none').replace(/^"|"$/g, '');
  return show(value) === show(original)
    ? []
    : [differenceOf(`the ${what} is ${show(value)}, where the original has ${show(original)}`)];
}

function compareAudio(audio: Audio, original: Audio): Remark[] {
  const loops = audio.loop
    ? differenceOf('it loops, and the original does not, so a game that waits for its end hangs', { code: 'drop-loop' })
    : differenceOf('the loop is lost: it has no loop, and the original loops, so it stops after one pass', {
        code: 'give-loop',
      });
  return [
    ...difference('channel count', audio.channels, original.channels),
    ...difference('sample rate', audio.sampleRate, original.sampleRate),
    ...difference('cipher', audio.cipher, original.cipher),
    ...(!audio.loop === !original.loop ? [] : [loops]),
  ];
}

const BY_PATH = new Set(FORMATS.filter(({ hasFolders }) => hasFolders).map(({ id }) => id));

/** What an entry is known by, whatever else changes in its container. */
export const identityOf = ({ name, id, index }: Entry, format: string): string | number =>
  (name !== null && BY_PATH.has(format) ? name : id) ?? index;

function compareEntries({ entries, format }: Container, { entries: originals }: Container): Remark[] {
  let byIdentity: Map<string | number, Entry> | undefined;
  function counterpartOf(original: Entry): Entry | undefined {
    const [identity, inPlace] = [identityOf(original, format), entries.at(original.index)];
    if (inPlace && identityOf(inPlace, format) === identity) return inPlace;
    return (byIdentity ??= new Map(entries.map((entry) => [identityOf(entry, format), entry]))).get(identity);
  }
  const changes = originals.flatMap((original) => {
    const entry = counterpartOf(original);
    if (!original.source) return [];
    if (!entry?.source) return [differenceOf(`${describeEntry(original)} of the original is gone`)];
    return difference(`name of entry ${entry.index}`, entry.name, original.name);
  });
  return [...difference('entry count', entries.length, originals.length), ...changes];
}

/** How a file differs from an original of its format in ways that a game may mind. A sound's length and samples are not among them. */
export async function findDifferences(
  handler: FormatHandler,
  file: OpenedFile,
  original: OpenedFile,
): Promise<Remark[]> {
  const [now, before] = [file.opened, original.opened];
  const hasLostSequel = (await handler.sequel?.(original.source)) && !(await handler.sequel?.(file.source));
  return [
    ...(hasLostSequel ? [differenceOf('the original has more sounds after its first, and this has none')] : []),
    ...(now.kind === 'audio' && before.kind === 'audio' ? compareAudio(now, before) : []),
    ...(now.kind === 'container' && before.kind === 'container' ? compareEntries(now, before) : []),
    ...Object.entries(handler.comparedDetails ?? {}).flatMap(([detail, label]) =>
      difference(label, now.details[detail], before.details[detail]),
    ),
    ...((await handler.compare?.(file, original)) ?? []).map((text) => differenceOf(text)),
  ];
}
