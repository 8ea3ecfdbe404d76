import { type Container, CrikitError, type Entry, plural } from '@crikit/core';
import { formatNamed } from '../detect.js';
import { entryFileNames } from './file-names.js';

const LISTED_SLOTS = 20;

/** How messages refer to an entry: `entry 3 (title.adx)`. */
export function describeEntry({ index, name, id }: Entry): string {
  const label = name || id;
  return label ? `entry ${index} (${label})` : `entry ${index}`;
}

/** Finds an entry by its index, its id (such as `0xC0`), its name, or the file name that it extracts to. */
export async function findEntry(container: Container, selector: string | number): Promise<Entry> {
  const { entries, format } = container;
  const text = String(selector);
  if (/^\d+$/.test(text) && Number(text) < entries.length) return entries[Number(text)];

  const lower = text.toLowerCase();
  const searches: (() => Entry[] | Promise<Entry[]>)[] = [
    () => entries.filter(({ name }) => name === text),
    () => entries.filter(({ id }) => id?.toLowerCase() === lower || id?.toLowerCase() === `0x${lower}`),
    () => entries.filter(({ name }) => name?.toLowerCase() === lower),
    () => entries.filter(({ name }) => name?.split('; ').includes(text)),
    async () => {
      const ids = (await formatNamed(format)?.idsOfName?.(text)) ?? [];
      return entries.filter(({ id = '' }) => ids.includes(id));
    },
    async () => (await entryFileNames(container)).flatMap((name, index) => (name === text ? [entries[index]] : [])),
  ];
  for (const search of searches) {
    const found = await search();
    if (found.length === 1) return found[0];
    if (found.length === 0) continue;
    const slots = found.slice(0, LISTED_SLOTS).map(({ index }) => index);
    const more = found.length > LISTED_SLOTS ? ` and ${found.length - LISTED_SLOTS} more` : '';
    const reason = `the name "${text}" is ambiguous: it is in slots ${slots.join(', ')}${more}`;
    throw new CrikitError('argument', reason, { format, hint: 'Give the index instead.' });
  }
  const reason = `there is no entry "${text}" among ${plural(entries.length, 'entry', 'entries')}`;
  throw new CrikitError('argument', reason, { format, hint: '`crikit list` shows them, numbered from 0.' });
}
