import { plural, type ReportOptions } from '@crikit/core';
import { editUtf, type UtfRow, type UtfValues } from '@crikit/utf';
import type { Bank } from '../bank.js';
import type { WaveFacts } from './wave-facts.js';
import { rowLoops } from './waveform-rows.js';

export const ENDLESS = 0xffffffff;
const NAMED_CUES = 3;

/** A cue that may play some waves. */
export interface Cue {
  row: number;
  label: string;
  /** As it is stated, in milliseconds. */
  length: number;
  /** The wave that it lasts as long as, if it is that simple. */
  sole: WaveFacts | undefined;
}

export const lengthOf = ({ loop, sampleCount, sampleRate }: WaveFacts): number =>
  loop ? ENDLESS : Math.min(Math.floor((1000 * sampleCount) / sampleRate), ENDLESS - 1);

/** A waveform's row does not always have the very count that a cue's length was worked out from. */
export const isSameLength = (a: number, b: number): boolean => Math.abs(a - b) <= 1;

function lengthInRow(waveform: UtfRow): number {
  const [count = NaN, rate = NaN] = [waveform.integer('NumSamples'), waveform.integer('SamplingRate')];
  return rowLoops(waveform) ? ENDLESS : Math.floor((1000 * count) / rate);
}

/** The cues that state a length and lead to any of some waves, which are given by their rows. */
export async function cuesOf({ tables, graph, cueNames }: Bank, waves: ReadonlyMap<number, WaveFacts>): Promise<Cue[]> {
  const waveformTable = await tables.get('WaveformTable');
  const cues: Cue[] = [];
  for (const row of (await tables.get('CueTable'))?.rows() ?? []) {
    const length = row.integer('Length');
    const { waveforms, isPlain } = await graph.reachOf(row.index);
    const [first] = waveforms;
    if (!waveformTable || length === undefined || ![...waveforms].some((index) => waves.has(index))) continue;
    const before = lengthInRow(waveformTable.row(first));
    // A cue may repeat a wave that does not loop. One with other commands is simple if its length shows that they take no time.
    const isSimple = waveforms.size === 1 && (isSameLength(length, before) || (isPlain && length !== ENDLESS));
    const label = cueNames.has(row.index) ? `"${cueNames.get(row.index) ?? ''}"` : String(row.index);
    cues.push({ row: row.index, label, length, sole: isSimple ? waves.get(first) : undefined });
  }
  return cues;
}

/** The cue table with the lengths of the simple cues that play some new waves. */
export async function newCueTable(
  bank: Bank,
  waves: ReadonlyMap<number, WaveFacts>,
  { onNote }: ReportOptions,
): Promise<UtfValues> {
  const [table, cues] = [await bank.tables.get('CueTable'), await cuesOf(bank, waves)];
  const others = cues.filter(({ sole, length }) => !sole && length !== ENDLESS).map(({ label }) => label);
  if (others.length > 0) {
    const names = `${others.slice(0, NAMED_CUES).join(', ')}${others.length > NAMED_CUES ? ` and ${others.length - NAMED_CUES} more` : ''}`;
    onNote?.(
      `the length and timing of ${plural(others.length, 'cue')} with several sounds or a timeline are left as they were: ${names}`,
    );
  }
  const changes = new Map(cues.flatMap(({ row, sole }) => (sole ? [[row, { Length: lengthOf(sole) }] as const] : [])));
  return table && changes.size > 0 ? { CueTable: editUtf(table, changes) } : {};
}
