import type { Command } from 'commander';
import { detect, type Entry, entryFileNames, type TreeNode } from 'crikit';
import { visitAll } from 'crikit/internal';
import { clock, factsOf } from '../facts.js';
import { labelOf, openInput, selectEntries, taskFor } from '../files/inputs.js';
import { entryOption } from '../options/common.js';
import { attempt, describeError, fail, printJson, printLines, reportAbout, table } from '../terminal.js';

interface Flags {
  entry?: string[];
  recursive?: boolean;
  json?: boolean;
}

type Row = Record<string, unknown> & { cells: (string | number)[] };

/** Reads that are made together cost less, and an archive may have a hundred thousand entries. */
const ENTRIES_AT_ONCE = 64;

async function formatsOf(entries: readonly Entry[]): Promise<(string | null)[]> {
  const formats: (string | null)[] = [];
  for (let first = 0; first < entries.length; first += ENTRIES_AT_ONCE) {
    const found = entries
      .slice(first, first + ENTRIES_AT_ONCE)
      .map(({ source }) => (source ? detect(source) : Promise.resolve(null)));
    for (const format of await Promise.all(found)) formats.push(format?.id ?? null);
  }
  return formats;
}

/** The slots of a container, empty ones too. */
async function slotsOf(node: TreeNode, json: boolean | undefined): Promise<Row[]> {
  const container = await node.container(taskFor(node));
  const [files, formats] = [await entryFileNames(container), await formatsOf(container.entries)];
  const idPrefix = (await node.format())?.hasFolders ? 'id:' : '';
  return container.entries.map(({ index, name, id, waveId, source, details, damage }) => {
    if (damage) fail(damage, labelOf(node));
    const size = source?.size ?? 0;
    const file = files[index] ?? undefined;
    if (json)
      return {
        index,
        name,
        id,
        waveId,
        file,
        size,
        format: formats[index],
        empty: source ? undefined : true,
        details,
        cells: [],
      };
    const shownId = waveId === undefined ? (id === undefined || id === name ? '' : idPrefix + id) : `id:${waveId}`;
    return {
      cells: [
        index,
        size,
        source ? (formats[index] ?? '-') : '(empty)',
        shownId,
        name ?? '',
        file === name ? '' : (file ?? ''),
      ],
    };
  });
}

/** What is below a node, with each sound's length and loop. */
async function treeOf(start: TreeNode, recursive: boolean): Promise<Row[]> {
  const rows: Row[] = [];
  const isLeftOut = (node: TreeNode): Promise<boolean> =>
    Promise.resolve(!recursive && node !== start && node.parent !== start);
  if (!start.isFolder && (await start.format())?.kind !== 'audio') await start.container();
  for await (const { node, format, children, warnings, error } of visitAll(start, { ...taskFor(start), isLeftOut })) {
    warnings.forEach(reportAbout(labelOf(node)).onWarning);
    const audio = format?.kind === 'audio' && !error ? await attempt(labelOf(node), () => node.audio()) : undefined;
    if (error) fail(error, labelOf(node));
    if (node === start && children) continue;
    const { path, entry, source, isFolder } = node;
    const loop =
      audio?.loop && `${clock(audio.loop.start / audio.sampleRate)}-${clock(audio.loop.end / audio.sampleRate)}`;
    rows.push({
      path,
      ...{ index: entry?.index, name: entry ? entry.name : node.name, id: entry?.id, waveId: entry?.waveId },
      ...{ size: source.size, format: format?.id ?? null, folder: isFolder || undefined },
      ...(audio && factsOf(audio)),
      error: error ? describeError(error) : undefined,
      cells: [
        isFolder ? '' : source.size,
        isFolder ? 'folder' : (format?.id ?? '-'),
        audio ? clock(audio.sampleCount / audio.sampleRate) : '',
        loop ?? '',
        path || node.name,
      ],
    });
  }
  return rows;
}

async function list(input: string, { entry, recursive = false, json }: Flags): Promise<void> {
  const nodes = await selectEntries(await openInput(input), entry);
  const isTree = recursive || nodes.length > 1 || nodes[0].isFolder;
  const rows: Row[][] = [];
  for (const node of nodes) rows.push(await (isTree ? treeOf(node, recursive) : slotsOf(node, json)));
  const heading = isTree
    ? ['Size', 'Format', 'Length', 'Loop', 'Path']
    : ['Index', 'Size', 'Format', 'Id', 'Name', 'File'];
  if (json) printJson(rows.flat().map((row) => ({ ...row, cells: undefined })));
  else
    printLines(
      table(
        heading,
        rows.flat().map(({ cells }) => cells),
      ),
    );
}

export function addListCommand(program: Command): void {
  program
    .command('list')
    .summary("list a container's entries, or a whole game's")
    .description(
      'List the entries of an archive or a bank, the streams of a movie, the layers of an AIX, or the files of a folder. File is the name that extract gives an entry, where that is not its own.',
    )
    .argument('<input>', 'a container or a folder')
    .option('-r, --recursive', 'list the whole tree by paths, with length and loop')
    .addOption(entryOption())
    .option('--json', 'print an array of index, name, size and format, and with --recursive of path')
    .action((input: string, flags: Flags) => attempt(labelOf(input), () => list(input, flags)));
}
