// Tests and the fuzzer build their banks here, apart from the code that reads and edits them.
import { createHash } from 'node:crypto';
import { openAudio } from 'crikit';

export type Cell = number | bigint | string | Uint8Array;

const words = (size: 2 | 4, values: readonly number[], order: 'BE' | 'LE' = 'BE'): Buffer => {
  const bytes = Buffer.alloc(size * values.length);
  values.forEach((value, at) => bytes[`writeUInt${order}`](value, size * at, size));
  return bytes;
};

/** An @UTF table. Numbers are stored in 16 bits, and bigints in 32. */
export function utfTable(name: string, rows: readonly Record<string, Cell>[]): Uint8Array {
  const pools = { strings: [] as Uint8Array[], data: [] as Uint8Array[] };
  const add = (pool: Uint8Array[], bytes: Uint8Array): number =>
    pool.slice(0, pool.push(bytes) - 1).reduce((sum, { length }) => sum + length, 0);
  const text = (value: string): Buffer => words(4, [add(pools.strings, Buffer.from(`${value}\0`))]);
  const typeOf = (cell: Cell): number => ({ number: 2, bigint: 4, string: 10 })[typeof cell as string] ?? 11;
  const store = (cell: Cell): Buffer =>
    typeof cell === 'number' || typeof cell === 'bigint'
      ? words(typeof cell === 'number' ? 2 : 4, [Number(cell)])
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
  waveforms: readonly Record<string, Cell>[];
  /** For each synth, pairs of a reference's kind and its index. */
  synths: readonly (readonly number[])[];
  /** Each cue's name, and the synth that its one track starts. */
  cues: readonly (readonly [string, number])[];
  /** Each cue's length in milliseconds. */
  lengths?: readonly number[];
  /** Further columns, such as those that the bank knows its streamed AWB by. */
  marks?: Record<string, Uint8Array>;
}

/** An ACB in which every cue goes the long way: by a sequence, a track and a command to a synth. */
export function syntheticAcb({ memory, subkey, waveforms, synths, cues, lengths, marks }: BankShape): Uint8Array {
  const perCue = (name: string, row: (index: number) => Record<string, Cell>): Uint8Array =>
    utfTable(name, [...cues.keys()].map(row));
  return utfTable('Header', [
    {
      Name: 'bank',
      CueTable: perCue('Cue', (index) => ({
        ReferenceType: 3,
        ReferenceIndex: index,
        ...(lengths && { Length: BigInt(lengths[index]) }),
      })),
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

/** A sound of {@link syntheticPair}. `streaming` is 1 for a streamed one, and 2 for an HCA with its head in memory. */
export interface PairSound {
  name: string;
  data: Uint8Array;
  streaming?: 0 | 1 | 2;
  encodeType?: number;
}

/** An ACB and its AWB, in which everything that describes a sound is right. Each sound has a cue of its own. */
export async function syntheticPair(
  sounds: readonly PairSound[],
  subkey = 0,
): Promise<{ acb: Uint8Array; awb: Uint8Array }> {
  const [memory, streamed] = [[] as Uint8Array[], [] as Uint8Array[]];
  const [waveforms, lengths] = [[] as Record<string, Cell>[], [] as number[]];
  // A table needs a row.
  const loops = [{ LoopStart: 0n, LoopEnd: 0n }];
  for (const { data, streaming = 0, encodeType } of sounds) {
    const { format, channels, sampleRate, sampleCount, loop } = await openAudio(data);
    const view = Buffer.from(data);
    const inMemory = streaming === 2 ? data.subarray(0, view.readUInt16BE(6) + 5 * view.readUInt16BE(28)) : data;
    lengths.push(loop ? 0xffffffff : Math.floor((1000 * sampleCount) / sampleRate));
    waveforms.push({
      MemoryAwbId: streaming === 1 ? 0xffff : memory.push(inMemory) - 1,
      StreamAwbId: streaming === 0 ? 0xffff : streamed.push(data) - 1,
      ...{ Streaming: streaming, EncodeType: encodeType ?? (format === 'hca' ? 2 : 0), NumChannels: channels },
      ...{ SamplingRate: sampleRate, NumSamples: BigInt(loop?.end ?? sampleCount), LoopFlag: loop ? 2 : 1 },
      ExtensionData: loop ? loops.push({ LoopStart: BigInt(loop.start), LoopEnd: BigInt(loop.end) }) - 1 : 0xffff,
    });
  }
  const awb = syntheticAwb(streamed, subkey);
  const marks = {
    WaveformExtensionDataTable: utfTable('WaveformExtensionData', loops),
    StreamAwbHash: utfTable('StreamAwb', [{ Name: 'bank', Hash: createHash('md5').update(awb).digest() }]),
    StreamAwbAfs2Header: utfTable('StreamAwbHeader', [{ Header: awb.subarray(0, 22 + 6 * streamed.length) }]),
  };
  const [synths, cues] = [sounds.map((_sound, at) => [1, at]), sounds.map(({ name }, at) => [name, at] as const)];
  return { acb: syntheticAcb({ memory, subkey, waveforms, synths, cues, lengths, marks }), awb };
}

/** A CSB of some AAX files by name. One that is null is streamed. */
export function syntheticCsb(sounds: Record<string, Uint8Array | null>, facts: Record<string, Cell> = {}): Uint8Array {
  const rows = Object.entries(sounds).map(([name, data]) => ({
    ...{ name, data: data ?? new Uint8Array(), fmt: 0, nch: 1, stmflg: Number(!data), sfreq: 0n, nsmpl: 0n },
    ...facts,
  }));
  return utfTable('TBLCSB', [{ name: 'SOUND_ELEMENT', ttype: 4, utf: utfTable('TBLSDL', rows) }]);
}
