// A container whose entries are fixed is packed as an edit of the original. Its skeleton, which is all of its bytes but
// the entries', is kept; the files that still have their digests go back into that, and the others are the changes.
import {
  type ByteSource,
  concatSources,
  CrikitError,
  type Entry,
  findGaps,
  type JsonObject,
  type Layout,
  type PackEntry,
  type PackPlan,
  type Piece,
  type SettingsReader,
  sliceSource,
  type TaskOptions,
  toHex,
} from '@crikit/core';
import { assemble, repeated } from '@crikit/core/internal';
import type { Format } from '../format.js';
import { companionNode } from '../tree/companions.js';
import { KEPT_NAME, MANIFEST_NAME } from '../tree/file-names.js';
import { openTree, type TreeNode } from '../tree/node.js';
import type { Companion } from './companion-output.js';

/** Where an entry's bytes lie: in which of the companions, if in any. A compressed entry has no such place. */
interface Hole {
  in: number | undefined;
  offset: number | undefined;
  size: number;
}

const LARGEST = Number.MAX_SAFE_INTEGER;

const digestOf = async (source: ByteSource): Promise<string> =>
  toHex(await (await import('@crikit/acb/internal')).md5Of(source));

function gapsOf(source: ByteSource, holes: readonly Hole[], companion: number | undefined): Piece[] {
  return findGaps(
    source,
    holes.flatMap(({ offset, size, ...hole }) =>
      hole.in === companion && offset !== undefined ? { offset, size } : [],
    ),
  );
}

function holeOf({ source, damage, offset, inCompanion }: Entry, companions: readonly string[]): Hole {
  const place = inCompanion
    ? { in: companions.indexOf(inCompanion.name), offset: inCompanion.offset }
    : { in: undefined, offset };
  return { ...place, ...(damage && { offset: undefined }), size: source?.size ?? 0 };
}

/** What is needed to pack a container again, for one that has no such settings of its own. */
export async function skeletonOf(
  node: TreeNode,
): Promise<{ kept: ByteSource; layout: (options: TaskOptions) => Promise<Layout> }> {
  const { entries, companions: names = [] } = await node.container();
  const companions = await Promise.all(names.map((name) => companionNode(node, name)));
  const holes = entries.map((entry) => holeOf(entry, names));
  const gaps = [
    ...gapsOf(node.source, holes, undefined),
    ...companions.flatMap(({ source }, at) => gapsOf(source, holes, at)),
  ];

  async function layout({ signal }: TaskOptions): Promise<Layout> {
    const lines: JsonObject[] = [];
    for (const { index, waveId, subkey, source, damage } of entries) {
      signal?.throwIfAborted();
      lines.push({
        index,
        waveId,
        subkey,
        ...holes[index],
        md5: source && !damage ? await digestOf(source) : undefined,
      });
    }
    const files = companions.map(({ name, source }) => ({ name, size: source.size }));
    return { entries: lines, settings: { size: node.source.size, entryCount: entries.length, companions: files } };
  }
  return { kept: concatSources(gaps.map(({ source }) => source)), layout };
}

function required<T>(settings: SettingsReader, key: string, value: T | undefined): T {
  if (value === undefined) throw settings.invalid(key, 'as extracting wrote it');
  return value;
}

/** The entries in their original order. Throws if any has been added or removed. */
function fixedEntries(
  entries: readonly PackEntry[],
  count: number,
  { label }: Format,
): (PackEntry & { settings: SettingsReader })[] {
  const lines = new Map<number, PackEntry & { settings: SettingsReader }>();
  for (const { source, fileName, settings } of entries) {
    const index = settings?.integer('index', 0, count - 1);
    if (!settings || index === undefined || lines.has(index))
      throw new CrikitError(
        'unsupported',
        `${fileName ?? 'an empty slot'} would be a new entry, and a ${label} cannot take any`,
        {
          hint: "Take it out of the folder, or copy it over an entry's file.",
        },
      );
    if (!source && (fileName !== null || settings.string('md5') !== undefined))
      throw new CrikitError(
        'io',
        `${fileName ?? `the file of entry ${index}`} is missing, and no entry can be removed from a ${label}`,
        {
          hint: 'Put it back, or a silent sound in its place.',
        },
      );
    lines.set(index, { source, fileName, settings });
  }
  if (lines.size < count)
    throw new CrikitError(
      'unsupported',
      `${MANIFEST_NAME} lists ${lines.size} of ${count} entries, and none can be removed from a ${label}`,
    );
  return [...lines].sort(([a], [b]) => a - b).map(([, line]) => line);
}

/** The container that a skeleton and its entries' files make, and its companions. */
export async function packSkeleton(
  { settings, entries, kept }: PackPlan & { settings: SettingsReader },
  { format, name }: { format: Format; name: string | undefined },
  options: TaskOptions,
): Promise<{ source: ByteSource; companions: Companion[] }> {
  const hint = 'Extract the original again.';
  if (!kept) throw new CrikitError('io', `${KEPT_NAME} is missing, and has the ${format.label}'s tables`, { hint });
  const mismatch = new CrikitError(
    'malformed',
    `${MANIFEST_NAME} does not agree with the bytes that were kept of the original`,
    { hint },
  );
  const lines = fixedEntries(entries, required(settings, 'entryCount', settings.integer('entryCount')), format);
  const holes = lines.map((line): Hole => ({
    in: line.settings.integer('in'),
    offset: line.settings.integer('offset', 0, LARGEST),
    size: line.settings.integer('size', 0, LARGEST) ?? 0,
  }));
  const changes = new Map<number, ByteSource>();
  for (const [index, { source, settings: line }] of lines.entries()) {
    options.signal?.throwIfAborted();
    if (source && (source.size !== holes[index].size || (await digestOf(source)) !== line.string('md5')))
      changes.set(index, source);
  }

  let keptBytes = 0;
  const restore = (file: SettingsReader, companion?: number): ByteSource => {
    const size = required(file, 'size', file.integer('size', 0, LARGEST));
    const gaps = gapsOf(repeated(0, size), holes, companion).map(({ offset, source: gap }) => ({
      offset,
      source: sliceSource(kept, (keptBytes += gap.size) - gap.size, gap.size),
    }));
    const pieces = holes.flatMap(({ offset, ...hole }, index) => {
      const { source } = lines[index];
      return source && offset !== undefined && hole.in === companion && !changes.has(index) ? { offset, source } : [];
    });
    return assemble(size, [...pieces, ...gaps]);
  };
  const original = restore(settings);
  const files = (settings.objects('companions') ?? []).map((file, at) => ({
    name: required(file, 'name', file.string('name')),
    source: restore(file, at),
  }));
  if (keptBytes !== kept.size) throw mismatch;

  const [names, isNamed] = [
    files.map((file) => file.name),
    (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase(),
  ];
  const container = await openTree(original, {
    name,
    listSiblings: () => Promise.resolve(names),
    findSibling: (wanted) => Promise.resolve(files.find((file) => isNamed(file.name, wanted))?.source ?? null),
  }).container(options);
  const found = container.entries.map((entry) => holeOf(entry, container.companions ?? []));
  const isAsListed =
    found.length === holes.length &&
    found.every(
      (hole, at) => hole.in === holes[at].in && hole.offset === holes[at].offset && hole.size === holes[at].size,
    );
  if (!isAsListed || container.format !== format.id || !container.edit) throw mismatch;

  const edited = changes.size > 0 ? await container.edit(changes, options) : { source: original };
  const companions = files.map((file) => {
    const source = [...(edited.companions ?? [])].find(([changed]) => isNamed(changed, file.name))?.[1];
    return { name: file.name, source: source ?? file.source, isChanged: source !== undefined };
  });
  return { source: edited.source, companions };
}
