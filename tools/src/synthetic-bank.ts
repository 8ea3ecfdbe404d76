// crikit does not write banks, so tests and the fuzzer build theirs here, apart from the reader's code.

type Cell = number | string | Uint8Array;

const words = (size: 2 | 4, values: readonly number[], order: 'BE' | 'LE' = 'BE'): Buffer => {
  const bytes = Buffer.alloc(size * values.length);
  values.forEach((value, at) => bytes[`writeUInt${order}`](value, size * at, size));
  return bytes;
};

/** An @UTF table. Numbers are stored in 16 bits. */
export function utfTable(name: string, rows: readonly Record<string, Cell>[]): Uint8Array {
  const pools = { strings: [] as Uint8Array[], data: [] as Uint8Array[] };
  const add = (pool: Uint8Array[], bytes: Uint8Array): number =>
    pool.slice(0, pool.push(bytes) - 1).reduce((sum, { length }) => sum + length, 0);
  const text = (value: string): Buffer => words(4, [add(pools.strings, Buffer.from(`${value}\0`))]);
  const typeOf = (cell: Cell): number => (typeof cell === 'number' ? 2 : typeof cell === 'string' ? 10 : 11);
  const store = (cell: Cell): Buffer =>
    typeof cell === 'number'
      ? words(2, [cell])
      : typeof cell === 'string'
        ? text(cell)
        : words(4, [add(pools.data, cell), cell.length]);

  const nameOffset = text(name);
  const columns = Buffer.concat(
    Object.entries(rows[0]).flatMap(([column, cell]) => [Buffer.of(0x50 | typeOf(cell)), text(column)]),
  );
  const cells = Buffer.concat(rows.flatMap((row) => Object.values(row).map(store)));
  const [strings, data] = [Buffer.concat(pools.strings), Buffer.concat(pools.data)];
  const stringsOffset = 24 + columns.length + cells.length;
  const dataOffset = stringsOffset + strings.length;
  const header = [
    words(4, [dataOffset + data.length]),
    words(2, [1, 24 + columns.length]),
    words(4, [stringsOffset, dataOffset]),
    nameOffset,
  ];
  const counts = [words(2, [Object.keys(rows[0]).length, cells.length / rows.length]), words(4, [rows.length])];
  return new Uint8Array(Buffer.concat([Buffer.from('@UTF'), ...header, ...counts, columns, cells, strings, data]));
}

/** An AWB whose waveforms have the ids 0, 1 and so on. */
export function syntheticAwb(waves: readonly Uint8Array[], subkey = 0): Uint8Array {
  const offsets = [20 + 6 * waves.length];
  const bodies = waves.flatMap((wave, at) => {
    const padding = Buffer.alloc(-offsets[at] & 31);
    offsets.push(offsets[at] + padding.length + wave.length);
    return [padding, wave];
  });
  const header = [
    Buffer.from('AFS2\x02\x04\x02\0'),
    words(4, [waves.length], 'LE'),
    words(2, [32, subkey, ...waves.keys()], 'LE'),
  ];
  return new Uint8Array(Buffer.concat([...header, words(4, offsets, 'LE'), ...bodies]));
}

/** What goes into a made-up ACB. */
export interface BankShape {
  memory: readonly Uint8Array[];
  subkey?: number;
  waveforms: readonly { MemoryAwbId: number; StreamAwbId: number; Streaming: number; EncodeType: number }[];
  /** For each synth, pairs of a reference's kind and its index. */
  synths: readonly (readonly number[])[];
  /** Each cue's name, and the synth that its one track starts. */
  cues: readonly (readonly [string, number])[];
  /** The columns that the bank knows its streamed AWB by. */
  marks?: { StreamAwbHash?: Uint8Array; StreamAwbAfs2Header?: Uint8Array };
}

/** An ACB in which every cue goes the long way: by a sequence, a track and a command to a synth. */
export function syntheticAcb({ memory, subkey, waveforms, synths, cues, marks }: BankShape): Uint8Array {
  const perCue = (name: string, row: (index: number) => Record<string, Cell>): Uint8Array =>
    utfTable(name, [...cues.keys()].map(row));
  return utfTable('Header', [
    {
      Name: 'bank',
      CueTable: perCue('Cue', (index) => ({ ReferenceType: 3, ReferenceIndex: index })),
      CueNameTable: perCue('CueName', (index) => ({ CueName: cues[index][0], CueIndex: index })),
      SequenceTable: perCue('Sequence', (index) => ({ NumTracks: 1, TrackIndex: words(2, [index, 0xbeef]) })),
      TrackTable: perCue('Track', (index) => ({ EventIndex: index })),
      TrackEventTable: perCue('TrackEvent', (index) => ({
        Command: Uint8Array.of(0x07, 0xd0, 4, ...words(2, [2, cues[index][1]]), 0, 0, 0),
      })),
      SynthTable: utfTable(
        'Synth',
        synths.map((items) => ({ ReferenceItems: words(2, items) })),
      ),
      WaveformTable: utfTable('Waveform', waveforms),
      AwbFile: syntheticAwb(memory, subkey),
      ...marks,
    },
  ]);
}
