import {
  type ByteInput,
  type ByteSink,
  checkReplaceable,
  CrikitError,
  describeFiller,
  type Entry,
  hex,
  latin1,
  type Layout,
  type PackEntry,
  type PackPlan,
  readFiller,
  type ReportOptions,
  type TaskOptions,
  toHex,
  type WritableContainer,
} from '@crikit/core';
import { checkedSource, checkOptions, copyWithProgress, editing } from '@crikit/core/internal';
import { FORMAT, idOfName, NAME_HASHES, type NameHash, readNames } from './mix-names.js';
import { type MixEntry, type MixModel, readModel } from './mix-reader.js';
import { layOut } from './mix-writer.js';

const ID = /^0x[\da-f]{8}(?=\.|$)/i;
const KEY_SOURCE_BYTES = 80;

async function toLayout(model: MixModel, nameHash: NameHash, options: ReportOptions): Promise<Layout> {
  const { flags, keySource, indexPadding, bodySize, restSize } = model;
  const filler = await describeFiller(model.filler, options);
  return {
    settings: {
      flags,
      nameHash,
      keySource: keySource && toHex(keySource),
      indexPadding: toHex(indexPadding),
      bodySize,
      restSize,
      filler,
    },
    entries: model.entries.map(({ id, was }) => ({ id: hex(id, 8), ...was })),
  };
}

function damageOf({ source, was }: MixEntry, label: string, restSize: number): CrikitError | undefined {
  if (!was || source.size === was.size) return undefined;
  return new CrikitError(
    'truncated',
    `${label} runs ${was.offset + was.size - restSize} bytes past the end of the archive`,
    { format: FORMAT },
  );
}

/** Opens a MIX archive. Entries go by id, and also by name if the archive has a database of its own. */
export async function openMix(input: ByteInput, options: ReportOptions = {}): Promise<WritableContainer> {
  checkOptions(options);
  const { model, rest } = await readModel(checkedSource(input));
  const { names, hash } = await readNames(model.entries, options);
  const entries = model.entries.map((entry, index): Entry => {
    const [id, name] = [hex(entry.id, 8), names.get(entry.id) ?? null];
    return {
      index,
      id,
      name,
      source: entry.source,
      offset: entry.was ? checkedSource(input).size - rest.size + entry.was.offset : undefined,
      damage: damageOf(entry, `entry ${index} (${name ?? id})`, rest.size),
      details: { offset: entry.was?.offset },
    };
  });
  const flags = model.flags ?? 0;
  return {
    kind: 'container',
    format: FORMAT,
    details: {
      header: model.flags === null ? 'Command & Conquer' : 'Red Alert',
      encrypted: (flags & 2) > 0,
      checksum: (flags & 1) > 0,
    },
    entries,
    layout: (task = {}) => toLayout(model, hash, task),
    ...editing(async (changes) => {
      checkReplaceable(entries, changes, FORMAT);
      const edited = model.entries.map((entry, index) => {
        const source = changes.get(index);
        return source ? { id: entry.id, source, was: entries[index].damage ? null : entry.was } : entry;
      });
      return { source: await layOut({ ...model, entries: edited }) };
    }),
  };
}

/** The id that a game looks a name up by, under each of the two hashes that games use. */
export function mixIdsOf(name: string): string[] {
  return NAME_HASHES.map((hash) => hex(idOfName(latin1(name), hash), 8));
}

/** An entry's id: the one in its settings, or the one that its file is named after, or the hash of that name. */
function idOf({ settings, fileName }: PackEntry, hash: NameHash): number {
  const stated = settings?.string('id');
  if (settings && stated !== undefined && ID.exec(stated)?.[0] !== stated)
    throw settings.invalid('id', '0x and 8 hexadecimal digits');
  const name = fileName?.replace(/^.*\//, '') ?? '';
  return Number(stated ?? ID.exec(name)?.[0] ?? idOfName(latin1(name), hash));
}

/** Writes an archive from the settings that an opened one's `layout` gave, or a new one if there are none. */
export async function packMix(
  { settings, entries: planned }: PackPlan,
  sink: ByteSink,
  options: TaskOptions = {},
): Promise<void> {
  checkOptions(options);
  const hash = settings?.choice('nameHash', NAME_HASHES) ?? 'classic';
  const entries = planned.flatMap((entry): MixEntry[] => {
    const offset = entry.settings?.integer('offset');
    const was = offset === undefined ? null : { offset, size: entry.settings?.integer('size') ?? 0 };
    return entry.source ? [{ id: idOf(entry, hash), source: entry.source, was }] : [];
  });
  if (entries.some(({ was }) => !was)) {
    entries.sort((a, b) => (a.id | 0) - (b.id | 0));
    const twin = entries.find(({ id }, at) => at > 0 && id === entries[at - 1].id);
    if (twin)
      throw new CrikitError('argument', `two files have the id ${hex(twin.id, 8)}`, {
        format: FORMAT,
        hint: 'Rename or remove one.',
      });
  }

  const flags = settings?.integer('flags', 0, 3) ?? null;
  const keySource = (flags ?? 0) & 2 ? settings?.hexBytes('keySource') : undefined;
  if (settings && (flags ?? 0) & 2 && keySource?.length !== KEY_SOURCE_BYTES)
    throw settings.invalid('keySource', `${KEY_SOURCE_BYTES} bytes in hexadecimal`);
  const model: MixModel = {
    flags,
    keySource: keySource ?? null,
    indexPadding: settings?.hexBytes('indexPadding') ?? new Uint8Array(),
    entries,
    bodySize: settings?.integer('bodySize') ?? 0,
    restSize: settings?.integer('restSize') ?? 0,
    filler: readFiller(settings?.objects('filler')),
  };
  await copyWithProgress(await layOut(model), sink, options);
}
