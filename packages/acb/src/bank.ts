import { type ByteSource, checkLimit, CrikitError, LIMITS, plural } from '@crikit/core';
import { CriAcb } from '@crikit/parsers/cri_acb';
import type { UtfRow } from '@crikit/utf';
import { readWaves, type Wave, type WaveFile } from './awb.js';
import { CueGraph } from './cue-graph.js';
import { type BankMarks, streamBankFacts } from './marks.js';
import { type AcbOptions, isForeign, openStreamBank, stemsFor } from './stream-banks.js';
import { BankTables, FORMAT, NO_ROW } from './tables.js';

const MAX_PORTS = 256;
/** A waveform that hundreds of cues share is named after the first few. */
const MAX_CUE_NAMES = 64;

/** A streamed AWB, whether it was found or not. */
export interface Stream {
  port: number;
  name: string;
  marks: BankMarks;
  file?: WaveFile;
  /** Set if it is missing or is another bank's. */
  problem?: CrikitError;
}

/** A wave of one of the AWBs, with what the ACB says about it. */
export interface Slot {
  wave: Wave;
  /** The AWB that it is in, unless that is the bank's own. */
  stream?: Stream;
  /** The rows of the waveform table that describe it. */
  rows: UtfRow[];
  /** The waves in memory that are its start. */
  heads: Set<Wave>;
  /** If it is only such a start, the AWB that should have the whole. */
  lacks?: Stream;
  cues: Set<string>;
}

/** An ACB and its AWBs. */
export interface Bank {
  source: ByteSource;
  tables: BankTables;
  graph: CueGraph;
  memory: WaveFile | undefined;
  streams: Stream[];
  /** In the order of the bank's entries. */
  slots: Slot[];
  /** The cues' names, by their rows. */
  cueNames: Map<number, string>;
  cueCount: number;
}

/** Where a row of the waveform table says that its sound is kept. */
interface Waveform {
  row: UtfRow;
  memoryId: number | undefined;
  stream: { port: number; id: number } | undefined;
}

function toWaveform(row: UtfRow): Waveform {
  const streaming = row.integer('Streaming');
  const port = row.integer('StreamAwbPortNo') ?? 0;
  const streamId = row.integer('Id') ?? row.integer('StreamAwbId');
  return {
    row,
    memoryId: streaming === CriAcb.Streaming.STREAM ? undefined : (row.integer('Id') ?? row.integer('MemoryAwbId')),
    stream: streaming && streamId !== undefined ? { port: port === NO_ROW ? 0 : port, id: streamId } : undefined,
  };
}

async function problemOf(
  { port, name, marks, file }: Stream,
  waveforms: readonly Waveform[],
): Promise<CrikitError | undefined> {
  const context = { format: FORMAT, hint: 'Put its AWB beside the ACB.' };
  const ids = new Set(file?.waves.map(({ waveId }) => waveId));
  const lost = waveforms.filter(({ stream }) => stream?.port === port && !ids.has(stream.id));
  if (lost.length === 0) {
    const reason = `${name} belongs to another bank, or all of its waves were changed without this one: none is as the ACB's copy of its index says`;
    return file && (await isForeign(file, marks)) ? new CrikitError('malformed', reason, context) : undefined;
  }
  const heads = lost.filter(({ memoryId }) => memoryId !== undefined).length;
  const cause = file
    ? `${name} belongs to another bank, so the right AWB is missing`
    : `the AWB file ${name} is missing`;
  const reason = `${cause}, and with it ${plural(lost.length, 'streamed waveform')}${heads > 0 ? `; of ${heads} there is only a cut-off head` : ''}`;
  return new CrikitError('truncated', reason, context);
}

async function openStreams(tables: BankTables, waveforms: readonly Waveform[], options: AcbOptions): Promise<Stream[]> {
  const facts = await streamBankFacts(tables);
  const ports = [...new Set(waveforms.flatMap(({ stream }) => stream?.port ?? []))].sort((a, b) => a - b);
  checkLimit('the number of streamed AWBs', ports.length, MAX_PORTS, { format: FORMAT });
  const bankName = tables.header.text('Name') ?? '';
  const streams: Stream[] = [];
  for (const port of ports) {
    const { name = bankName, ...marks } = facts.at(port) ?? {};
    const stems = stemsFor(options.name ?? '', bankName, name, facts.length <= 1 && port === 0);
    const stream = { port, marks, ...(await openStreamBank(stems, marks, options)) };
    const problem = await problemOf(stream, waveforms);
    if (problem) options.onWarning?.(problem);
    streams.push({ ...stream, problem });
  }
  return streams;
}

/** The slots of one AWB, in its order and by id. */
function slotsOf(file: WaveFile | undefined, stream?: Stream): { all: Slot[]; byId: Map<number, Slot> } {
  const all = (file?.waves ?? []).map((wave): Slot => ({ wave, stream, rows: [], heads: new Set(), cues: new Set() }));
  return { all, byId: new Map(all.map((slot) => [slot.wave.waveId, slot])) };
}

export async function readBank(source: ByteSource, options: AcbOptions): Promise<Bank> {
  const tables = await BankTables.read(source);
  const waveforms = Array.from((await tables.get('WaveformTable'))?.rows() ?? [], toWaveform);
  const embedded = tables.header.data('AwbFile');
  const memory = embedded && (await readWaves(embedded.source));
  const streams = await openStreams(tables, waveforms, options);
  const inMemory = slotsOf(memory);
  const streamed = new Map(streams.map((stream) => [stream.port, { stream, ...slotsOf(stream.file, stream) }]));

  const wholes = new Map<Slot, Slot>();
  const slotOfRow = waveforms.map(({ row, memoryId, stream }) => {
    const head = memoryId === undefined ? undefined : inMemory.byId.get(memoryId);
    const bank = stream && streamed.get(stream.port);
    // Another bank's waves must not pass under this one's names.
    const whole = bank && !bank.stream.problem ? bank.byId.get(stream.id) : undefined;
    if (head && whole) {
      wholes.set(head, whole);
      whole.heads.add(head.wave);
    } else if (head && stream) head.lacks = bank?.stream;
    (whole ?? head)?.rows.push(row);
    return whole ?? head;
  });

  const [graph, cueNames] = [new CueGraph(tables), new Map<number, string>()];
  let cueCount = 0;
  for await (const { name, cue, waveforms: rows } of graph.cues(options)) {
    cueCount++;
    cueNames.set(cue, name);
    for (const slot of Array.from(rows, (row) => slotOfRow[row]))
      if (slot && slot.cues.size < MAX_CUE_NAMES) slot.cues.add(name);
  }

  const slots = new Set([
    ...inMemory.all.map((slot) => wholes.get(slot) ?? slot),
    ...[...streamed.values()].flatMap(({ all }) => all),
  ]);
  checkLimit('the number of waveforms', slots.size, LIMITS.entries, { format: FORMAT });
  return { source, tables, graph, memory, streams, slots: [...slots], cueNames, cueCount };
}
