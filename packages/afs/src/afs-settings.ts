import {
  CrikitError,
  decodeName,
  describeFiller,
  equalBytes,
  type JsonObject,
  type Layout,
  type PackEntry,
  type PackPlan,
  readFiller,
  type ReportOptions,
  type SettingsReader,
  toHex,
} from '@crikit/core';
import {
  type AfsModel,
  blankRecord,
  FORMAT,
  NAME_BYTES,
  type NameRecord,
  type NameTable,
  SECTOR_BYTES,
  type Slot,
} from './afs-model.js';
import { encodeName } from './afs-names.js';
import { wasBackToBack } from './unstated-layout.js';

const TIME = /^(\d+)-(\d+)-(\d+)[ T](\d+):(\d+):(\d+)$/;

/** A record's time as text, or undefined if it is all zero. */
export function formatTime({ time }: NameRecord): string | undefined {
  const parts = time.map((part) => String(part).padStart(2, '0'));
  return time.some((part) => part > 0) ? `${parts.slice(0, 3).join('-')} ${parts.slice(3).join(':')}` : undefined;
}

function describeRecord(record: NameRecord, { holdsSizes }: NameTable): JsonObject {
  const name = decodeName(record.name);
  const isPlain = (['windows', 'first'] as const).every((codes) =>
    equalBytes(encodeName(name, codes).bytes, record.name),
  );
  return {
    name,
    // Only where the text does not give the same bytes again, as when junk follows the name.
    nameBytes: isPlain ? undefined : toHex(record.name),
    time: formatTime(record),
    private: holdsSizes ? undefined : record.privateField,
  };
}

/** An archive's settings, as `crikit.json` keeps them. */
export async function toLayout(
  { variant, isBackToBack, alignment, slots, nameTable, size, filler }: AfsModel,
  options: ReportOptions,
): Promise<Layout> {
  return {
    settings: {
      variant,
      backToBack: isBackToBack,
      alignment,
      size,
      nameTable: nameTable && { ...nameTable },
      filler: await describeFiller(filler, options),
    },
    entries: slots.map(({ was, record }) => ({
      ...(nameTable && describeRecord(record, nameTable)),
      offset: was?.offset,
      size: was?.size,
    })),
  };
}

function nameFor({ settings, fileName }: PackEntry, options: ReportOptions): Uint8Array {
  const name = settings?.string('name') ?? fileName?.replace(/^.*\//, '') ?? '';
  const kept = settings?.hexBytes('nameBytes');
  if (kept?.length === NAME_BYTES && decodeName(kept) === name) return kept;
  // The file of an entry that has not been renamed has the name's characters, but for some ASCII ones.
  const isExtracted =
    !kept &&
    settings?.integer('offset') !== undefined &&
    Array.from(name).every((one) => one < '\x80' || fileName?.normalize('NFC').includes(one) !== false);
  const { bytes, isCut } = encodeName(name, isExtracted ? 'first' : 'windows');
  if (isCut)
    options.onWarning?.(
      new CrikitError('limit', `the name "${name}" is cut to ${NAME_BYTES} bytes`, { format: FORMAT }),
    );
  return bytes;
}

function timeFor(settings: SettingsReader | null): readonly number[] {
  const text = settings?.string('time');
  if (!settings || text === undefined) return blankRecord().time;
  const time = TIME.exec(text)?.slice(1).map(Number);
  if (!time || time.some((part) => part > 0xffff)) throw settings.invalid('time', 'like "2001-06-23 12:30:05"');
  return time;
}

function toSlot(entry: PackEntry, hasNames: boolean, options: ReportOptions): Slot {
  const { source, settings } = entry;
  const offset = settings?.integer('offset');
  return {
    source,
    was: offset === undefined ? null : { offset, size: settings?.integer('size') ?? 0 },
    record: hasNames
      ? { name: nameFor(entry, options), time: timeFor(settings), privateField: settings?.integer('private') ?? 0 }
      : blankRecord(),
  };
}

/** A new archive has names, and so has one whose settings do not mention them. */
function toNameTable(settings: SettingsReader | null): NameTable | null {
  if (settings?.values.nameTable === null) return null;
  const table = settings?.object('nameTable');
  return {
    pointer: table?.choice('pointer', ['afterIndex', 'beforeFirstEntry'] as const) ?? 'afterIndex',
    offset: table?.integer('offset') ?? null,
    statedSize: table?.integer('statedSize') ?? null,
    holdsSizes: table?.boolean('holdsSizes') ?? true,
  };
}

/** The reverse of {@link toLayout}, with defaults for all that is missing. */
export function fromPlan({ settings, entries }: PackPlan, options: ReportOptions): AfsModel {
  const nameTable = toNameTable(settings);
  const slots = entries.map((entry) => toSlot(entry, nameTable !== null, options));
  // A stated size that was the padded size of the old table would be too small for a longer one.
  if (nameTable && slots.some(({ was }) => !was)) nameTable.statedSize = null;
  const alignment = settings?.integer('alignment', 1, 1 << 24) ?? SECTOR_BYTES;
  const size = settings?.integer('size', 0, Number.MAX_SAFE_INTEGER) ?? 0;
  return {
    variant: settings?.choice('variant', [0, 0x20]) ?? 0,
    isBackToBack: settings?.boolean('backToBack') ?? wasBackToBack(slots, entries, alignment, options),
    alignment,
    slots,
    nameTable,
    size,
    filler: readFiller(settings?.objects('filler')),
  };
}
