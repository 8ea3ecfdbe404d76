import { type ByteSource, CrikitError, type Loop } from '@crikit/core';
import {
  createUtf,
  editUtf,
  type UtfRow,
  type UtfRowSource,
  type UtfTable,
  type UtfValues,
  writeUtf,
} from '@crikit/utf';
import { HCA_MX, OWN_TYPES } from '../encode-types.js';
import { type BankTables, FORMAT, NO_ROW } from '../tables.js';
import type { WaveFacts } from './wave-facts.js';

export const LOOP_FLAGS = { once: 1, loops: 2 };
export const LOOP_TABLE = 'WaveformExtensionDataTable';
const LARGEST_OLD_RATE = 0xffff;

export const rowLoops = (row: UtfRow): boolean => row.integer('LoopFlag') === LOOP_FLAGS.loops;

/** What a row of the waveform table should say of a wave. */
export function cellsFor(
  row: UtfRow,
  { codec, channels, sampleRate, sampleCount, loop }: WaveFacts,
): Record<string, number> {
  const [type = 0, flag = LOOP_FLAGS.once] = [row.integer('EncodeType'), row.integer('LoopFlag')];
  const cells = {
    EncodeType: OWN_TYPES[codec].includes(type) ? type : OWN_TYPES[codec][0],
    NumChannels: channels,
    SamplingRate: sampleRate,
    NumSamples: loop?.end ?? sampleCount,
    LoopFlag: loop ? LOOP_FLAGS.loops : Math.min(flag, LOOP_FLAGS.once),
  };
  return Object.fromEntries(Object.entries(cells).filter(([column]) => row.integer(column) !== undefined));
}

function checkRate(table: UtfTable, row: UtfRow, { codec, sampleRate }: WaveFacts): void {
  const oldRate = row.integer('SamplingRate') ?? sampleRate;
  if (codec === 'hca' && row.integer('EncodeType') === HCA_MX && sampleRate !== oldRate) {
    const reason = `the new sound has ${sampleRate} Hz, and must have the old one's ${oldRate}: HCA-MX voices are mixed before they are decoded`;
    throw new CrikitError('argument', reason, { format: FORMAT, hint: { code: 'encode-again' } });
  }
  if (sampleRate > LARGEST_OLD_RATE && table.column('SamplingRate')?.type === 'u16') {
    const reason = `the new sound has ${sampleRate} Hz, and SamplingRate holds at most ${LARGEST_OLD_RATE} in a bank of this version`;
    throw new CrikitError('limit', reason, { format: FORMAT, hint: { code: 'resample', sampleRate: 48000 } });
  }
}

/** The table of loop points while it is being edited. Rows keep their numbers, and one that nothing uses is used again. */
class LoopRows {
  readonly #rows: UtfRowSource[];
  readonly #free: number[];
  #isChanged = false;

  /** @param used The rows that the waveforms which do not change point at. */
  constructor(
    private readonly table: UtfTable | undefined,
    used: ReadonlySet<number | undefined>,
  ) {
    this.#rows = Array.from({ length: table?.rowCount ?? 0 }, (_row, like) => ({ like }));
    this.#free = [...this.#rows.keys()].filter((row) => !used.has(row));
  }

  /** Stores a loop, in the row that is preferred if that is free, and gives its row. */
  add({ start, end }: Loop, preferred: number): number {
    const row = this.#free.splice(Math.max(0, this.#free.indexOf(preferred)), 1).at(0) ?? this.#rows.length;
    if (row >= NO_ROW)
      throw new CrikitError('limit', `the bank has no room for more than ${NO_ROW} loops`, { format: FORMAT });
    this.#rows[row] = { like: this.#rows.at(row)?.like, values: { LoopStart: start, LoopEnd: end } };
    this.#isChanged = true;
    return row;
  }

  async write(): Promise<ByteSource | undefined> {
    if (!this.#isChanged) return undefined;
    if (this.table?.column('LoopEnd')) return writeUtf(this.table, this.#rows);
    const rows = this.#rows.map(({ values = {} }) => values);
    return createUtf({ name: 'WaveformExtensionData', columns: { LoopStart: 'u32', LoopEnd: 'u32' }, rows });
  }
}

/** The cells of the bank's own table that describe some new waves, which are given by their rows. */
export async function newWaveformTables(tables: BankTables, waves: ReadonlyMap<number, WaveFacts>): Promise<UtfValues> {
  const table = await tables.get('WaveformTable');
  if (!table || waves.size === 0) return {};
  const others = [...table.rows()].filter(({ index }) => !waves.has(index));
  const loops = new LoopRows(await tables.get(LOOP_TABLE), new Set(others.map((row) => row.integer('ExtensionData'))));
  const changes = new Map<number, UtfValues>();
  for (const [index, facts] of waves) {
    const row = table.row(index);
    checkRate(table, row, facts);
    // Up to version 1.20 the cell is an empty blob, and the loop is in the wave alone.
    const loopRow = tables.root.column(LOOP_TABLE) && row.integer('ExtensionData');
    const ExtensionData = loopRow === undefined ? undefined : facts.loop ? loops.add(facts.loop, loopRow) : NO_ROW;
    changes.set(index, { ...cellsFor(row, facts), ExtensionData });
  }
  return { WaveformTable: editUtf(table, changes), [LOOP_TABLE]: await loops.write() };
}
