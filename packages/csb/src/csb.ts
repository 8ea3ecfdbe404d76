import {
  type ByteInput,
  type ByteSource,
  checkReplaceable,
  type Container,
  CrikitError,
  type Edited,
  type TaskOptions,
} from '@crikit/core';
import { A_STRING, checkedSource, checkOptions, editing, MEND_FIRST } from '@crikit/core/internal';
import { editUtf, type UtfValues } from '@crikit/utf';
import { type Bank, cellsFor, readBank } from './csb-bank.js';
import { type CsbOptions, FORMAT } from './csb-streams.js';

async function editBank(
  { root, elements, streams, sounds }: Bank,
  changes: ReadonlyMap<number, ByteSource>,
  options: TaskOptions,
): Promise<Edited> {
  const [cells, streamed] = [new Map<number, UtfValues>(), new Map<number, ByteSource>()];
  for (const [index, source] of changes) {
    const { entry, rows } = sounds[index];
    if (entry.inCompanion) streamed.set(entry.inCompanion.index, source);
    const facts = rows.length > 0 ? await cellsFor(rows[0], source) : {};
    for (const row of rows) cells.set(row.index, { ...facts, data: entry.inCompanion ? undefined : source });
    if (facts) continue;
    const reason = `the new entry ${index} is ${entry.foreignCodec ? `taken to be ${entry.foreignCodec}` : 'no AAX'}, so the bank still states the old one's codec, channels, rate and length`;
    options.onWarning?.(
      new CrikitError('unsupported', reason, { format: FORMAT, hint: 'The new sound must have the same.' }),
    );
  }
  const archive = streamed.size > 0 ? await streams?.archive?.edit?.(streamed, options) : undefined;
  return {
    source: editUtf(
      root,
      new Map(elements && cells.size > 0 ? [[elements.row, { utf: editUtf(elements.table, cells) }]] : []),
    ),
    companions: new Map(streams && archive ? [[streams.name, archive.source]] : []),
  };
}

/**
 * Opens a CSB as a container of its sounds, which are AAX files. Those that are streamed come from the CPK beside it, and
 * an edit of one gives the new CPK too.
 */
export async function openCsb(input: ByteInput, options: CsbOptions = {}): Promise<Container> {
  checkOptions(options, { name: A_STRING });
  const bank = await readBank(checkedSource(input), options);
  const entries = bank.sounds.map(({ entry }, index) => ({ ...entry, index }));
  for (const problem of bank.missing) options.onWarning?.(problem);
  return {
    kind: 'container',
    format: FORMAT,
    details: { cues: bank.cueCount },
    entries,
    ...editing(async (changes, task = {}) => {
      checkReplaceable(entries, changes, FORMAT, MEND_FIRST);
      return editBank(bank, changes, task);
    }),
    companions: bank.streams ? [bank.streams.name] : [],
    missing: bank.missing,
  };
}
