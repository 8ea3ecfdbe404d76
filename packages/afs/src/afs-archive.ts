import {
  type ByteInput,
  type ByteSink,
  type ByteSource,
  collectBytes,
  checkReplaceable,
  CrikitError,
  decodeName,
  type Entry,
  hex,
  type PackPlan,
  type ReportOptions,
  type TaskOptions,
  type WritableContainer,
} from '@crikit/core';
import {
  type Breach,
  checkArgument,
  checkedSource,
  checkOptions,
  copyWithProgress,
  editing,
  instanceOf,
} from '@crikit/core/internal';
import { type AfsModel, FORMAT, indexEnd } from './afs-model.js';
import { readIndex, readModel } from './afs-reader.js';
import { formatTime, fromPlan, toLayout } from './afs-settings.js';
import { layOut } from './afs-writer.js';
import { checkIndex } from './player-rules.js';

function damageOf(model: AfsModel, index: number, name: string | null): CrikitError | undefined {
  const { source, was } = model.slots[index];
  if (!source || !was || was.size === 0) return undefined;
  const entry = name ? `entry ${index} (${name})` : `entry ${index}`;
  const where = { format: FORMAT, offset: indexEnd(index) };
  const excess = was.offset + was.size - model.size;
  if (excess > 0)
    return new CrikitError('truncated', `${entry} runs ${excess} bytes past the end of the archive`, where);
  if (was.offset >= indexEnd(model.slots.length)) return undefined;
  return new CrikitError('malformed', `${entry} starts at ${hex(was.offset)}, inside the index`, where);
}

/** Opens an AFS archive. Only its index and names are read; entries are read on demand. */
export async function openAfs(input: ByteInput, options: ReportOptions = {}): Promise<WritableContainer> {
  checkOptions(options);
  const model = await readModel(checkedSource(input), options);
  const { slots, nameTable, alignment } = model;
  const entries = slots.map(({ source, was, record }, index): Entry => {
    const name = decodeName(record.name) || null;
    return {
      index,
      name,
      source,
      offset: was?.offset,
      damage: damageOf(model, index, name),
      details: { offset: was?.offset, time: formatTime(record) },
    };
  });

  return {
    kind: 'container',
    format: FORMAT,
    details: { alignment, nameTable: nameTable?.pointer ?? 'none', nameTableOffset: nameTable?.offset },
    entries,
    layout: (task = {}) => toLayout(model, task),
    ...editing(async (changes, task = {}) => {
      checkReplaceable(entries, changes, FORMAT);
      const edited = slots.map((slot, index) => {
        const source = changes.get(index);
        // A damaged entry's place means nothing, unless it follows from the others'.
        return source ? { ...slot, source, was: entries[index].damage && !model.isBackToBack ? null : slot.was } : slot;
      });
      return { source: await layOut({ ...model, slots: edited }, task) };
    }),
  };
}

/** Writes an archive from the settings that an opened one's `layout` gave, or a new one if there are none. */
export async function packAfs(plan: PackPlan, sink: ByteSink, options: TaskOptions = {}): Promise<void> {
  checkOptions(options);
  await copyWithProgress(await layOut(fromPlan(plan, options), options), sink, options);
}

/** The bytes of a new archive. Null makes an empty slot, or in slot 0, whose offset the player needs, an empty file. */
export async function createAfs(
  files: readonly ({ name?: string; data: ByteInput } | null)[],
  options: TaskOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  checkArgument('files', files, instanceOf(Array));
  checkOptions(options);
  const entries = files.map((file) => ({
    source: file && checkedSource(file.data),
    fileName: file?.name ?? null,
    settings: null,
  }));
  return collectBytes((sink) => packAfs({ settings: null, entries }, sink, options));
}

/** The rules of CRI's player that an archive breaks. */
export async function checkAfs(source: ByteSource): Promise<Breach[]> {
  return checkIndex((await readIndex(source)).ranges, source.size);
}
