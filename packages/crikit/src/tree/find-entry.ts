import { type Container, CrikitError, type Entry, plural } from '@crikit/core';
import { checkArgument, instanceOf } from '@crikit/core/internal';
import { entryFileNames } from './file-names.js';

const LISTED_SLOTS = 20;

/**
 * The entry that some text selects, if any. Text that selects several is an error.
 *
 * @param byFileName Gives the indexes of the entries that extract to a name, which is in lower case.
 */
export async function selectEntry(
  { entries, format }: Container,
  text: string,
  byFileName: (name: string) => number[] | Promise<number[]>,
): Promise<Entry | undefined> {
  if (/^\d+$/.test(text) && Number(text) < entries.length) return entries[Number(text)];

  const lower = text.toLowerCase();
  const waveId = Number(/^id:(\d+)$/.exec(lower)?.[1]);
  const searches: (() => Entry[] | Promise<Entry[]>)[] = [
    () => entries.filter(({ name }) => name === text),
    () => entries.filter(({ id }) => id?.toLowerCase() === lower || id?.toLowerCase() === `0x${lower}`),
    () => entries.filter((entry) => entry.waveId === waveId || entry.id === String(waveId)),
    () => entries.filter(({ name }) => name?.toLowerCase() === lower),
    () => entries.filter(({ name }) => name?.split('; ').includes(text)),
    async () => {
      const ids = format === 'mix' ? (await import('@crikit/westwood')).mixIdsOf(text) : [];
      return entries.filter(({ id = '' }) => ids.includes(id));
    },
    async () => (await byFileName(lower)).map((index) => entries[index]),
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
  return undefined;
}

/** Finds an entry by its index, its id (such as `0xC0`, or `id:7` in a bank or a CPK), its name, or the file name that it extracts to. */
export async function findEntry(container: Container, selector: string | number): Promise<Entry> {
  checkArgument('container.entries', (container as Container | undefined)?.entries, instanceOf(Array));
  const entry = await selectEntry(container, String(selector), async (wanted) =>
    (await entryFileNames(container)).flatMap((name, index) => (name?.toLowerCase() === wanted ? index : [])),
  );
  if (entry) return entry;
  const reason = `there is no entry "${selector}" among ${plural(container.entries.length, 'entry', 'entries')}`;
  throw new CrikitError('argument', reason, { format: container.format, hint: { code: 'list-entries' } });
}
