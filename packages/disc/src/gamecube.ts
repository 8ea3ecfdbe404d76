import {
  alignUp,
  type ByteInput,
  type ByteSource,
  checkLimit,
  type Container,
  CrikitError,
  decodeName,
  type Piece,
  readWithSchema,
  sliceSource,
  type TaskOptions,
  toSource,
  viewOf,
} from '@crikit/core';
import { checkedSource, PatchedSource, repeated } from '@crikit/core/internal';
import { GamecubeDisc } from '@crikit/parsers/gamecube_disc';
import {
  checkFileCount,
  cutOff,
  discContainer,
  type DiscFile,
  MAX_DEPTH,
  MAX_DIRECTORY_BYTES,
} from './disc-container.js';
import { type Occupant, place, type Range, warnIfOutgrown } from './placement.js';

const FORMAT = 'gcm';
const WHERE = { format: FORMAT };
const [HEADER_BYTES, LOADER_OFFSET, LOADER_HEADER_BYTES, PROGRAM_HEADER_BYTES] = [0x440, 0x2440, 32, 256];
const ENTRY_BYTES = 12;
const MAX_NAME_BYTES = 1024;
const CAPACITY = 1_459_978_240;
/** The drive streams audio only from multiples of the first, and games read in multiples of the second. */
const [STREAM_ALIGNMENT, READ_ALIGNMENT] = [0x8000, 32];

interface GameCubeFile extends DiscFile {
  size: number;
  /** Where the table has its offset and size. */
  position: number;
}

async function readFiles(source: ByteSource, { tableOffset, tableSize }: GamecubeDisc): Promise<GameCubeFile[]> {
  checkLimit('the size of the table of files', tableSize, MAX_DIRECTORY_BYTES, WHERE);
  const table = await source.read(tableOffset, tableSize);
  const entryAt = (index: number): GamecubeDisc.TableEntry =>
    readWithSchema(
      table.subarray(index * ENTRY_BYTES),
      { ...WHERE, offset: tableOffset + index * ENTRY_BYTES },
      (stream) => new GamecubeDisc.TableEntry(stream),
    );
  const count = entryAt(0).size;
  checkFileCount(count, FORMAT);
  const [names, files, folders] = [
    table.subarray(count * ENTRY_BYTES),
    [] as GameCubeFile[],
    [{ prefix: '', end: count }],
  ];
  for (let index = 1; index < count; index++) {
    const { isDirectory, nameHigh, nameLow, offset, size } = entryAt(index);
    while (index >= folders[folders.length - 1].end) folders.pop();
    const { prefix, end } = folders[folders.length - 1];
    const name = decodeName(names.subarray((nameHigh << 16) | nameLow).subarray(0, MAX_NAME_BYTES), true);
    const path = prefix + (name.replace(/[/\\]/g, '_') || String(index));
    const place = { start: offset, position: tableOffset + index * ENTRY_BYTES + 4 };
    if (!isDirectory) {
      const own = sliceSource(source, offset, size);
      files.push({ path, source: own, offset, size, damage: cutOff(path, own, size, FORMAT), ...place });
    } else if (size > index && size <= end && folders.length <= MAX_DEPTH)
      folders.push({ prefix: `${path}/`, end: size });
    else {
      const damage = new CrikitError(
        'malformed',
        `the directory ${path} is too deep, or does not end inside its parent`,
        WHERE,
      );
      files.push({ path, source: sliceSource(source, 0, 0), size: 0, damage, ...place });
    }
  }
  return files;
}

/** The header with the loader, the program and the table. */
async function systemRanges(
  source: ByteSource,
  { programOffset, tableOffset, tableSize }: GamecubeDisc,
): Promise<Range[]> {
  const loader = readWithSchema(
    await source.read(LOADER_OFFSET, LOADER_HEADER_BYTES),
    WHERE,
    (stream) => new GamecubeDisc.LoaderHeader(stream),
  );
  const { offsets, sizes } = readWithSchema(
    await source.read(programOffset, PROGRAM_HEADER_BYTES),
    WHERE,
    (stream) => new GamecubeDisc.ProgramHeader(stream),
  );
  const programSize =
    programOffset === 0
      ? 0
      : Math.max(PROGRAM_HEADER_BYTES, ...offsets.map((offset, at) => (sizes[at] ? offset + sizes[at] : 0)));
  return [
    { start: 0, end: LOADER_OFFSET + LOADER_HEADER_BYTES + loader.codeSize + loader.trailerSize },
    { start: programOffset, end: programOffset + programSize },
    { start: tableOffset, end: tableOffset + tableSize },
  ];
}

async function edit(
  source: ByteSource,
  header: GamecubeDisc,
  files: readonly GameCubeFile[],
  changes: ReadonlyMap<GameCubeFile, ByteSource>,
  options: TaskOptions,
): Promise<ByteSource> {
  const rangeOf = ({ start, size }: GameCubeFile): Range => ({ start, end: start + size });
  const occupants = new Map(
    [...changes].map(([file, content]): [Occupant, [GameCubeFile, ByteSource]] => [
      {
        path: file.path,
        old: rangeOf(file),
        size: content.size,
        alignment: file.start % STREAM_ALIGNMENT === 0 ? STREAM_ALIGNMENT : READ_ALIGNMENT,
      },
      [file, content],
    ]),
  );
  const lost = files.find(({ damage }) => damage?.code === 'truncated')?.damage;
  const space = {
    used: [...(await systemRanges(source, header)), ...files.filter((file) => !changes.has(file)).map(rangeOf)],
    areas: [{ start: Math.min(header.tableOffset, source.size), end: source.size }],
    fixedEnd: lost && `the image cannot grow, since ${lost.reason}`,
    // The header and the table account for all that a console reads.
    isFree: () => Promise.resolve(true),
  };
  const { starts, vacated } = await place([...occupants.keys()], space, FORMAT, options);
  const [contents, fields]: Piece[][] = [[], []];
  let size = source.size;
  for (const [occupant, [{ position }, content]] of occupants) {
    const [offset = 0, bytes] = [starts.get(occupant), new Uint8Array(8)];
    viewOf(bytes).setUint32(0, offset);
    viewOf(bytes).setUint32(4, content.size);
    contents.push({ offset, source: content });
    fields.push({ offset: position, source: toSource(bytes) });
    if (content.size > 0 && offset + content.size > size) size = alignUp(offset + content.size, STREAM_ALIGNMENT);
  }
  checkLimit('the size of the image', size, 2 ** 32, WHERE);
  warnIfOutgrown(source.size, size, [['a GameCube disc', CAPACITY]], FORMAT, options);
  return new PatchedSource(source, size, [
    vacated.map(({ start, end }) => ({ offset: start, source: repeated(0, end - start) })),
    contents,
    fields,
  ]);
}

/** Opens a GameCube image. Its entries' names are paths. Only its table of files is read. */
export async function openGameCube(input: ByteInput): Promise<Container> {
  const source = checkedSource(input);
  const header = readWithSchema(await source.read(0, HEADER_BYTES), WHERE, (stream) => new GamecubeDisc(stream));
  const files = await readFiles(source, header);
  const details = { gameCode: decodeName(header.gameCode), label: decodeName(header.title, true) };
  return discContainer(
    {
      format: FORMAT,
      details,
      files,
      edit: async (changes, options) => ({ source: await edit(source, header, files, changes, options) }),
    },
    source,
  );
}
