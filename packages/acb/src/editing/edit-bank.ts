import { type ByteSource, CrikitError, type Edited, type TaskOptions } from '@crikit/core';
import { editUtf } from '@crikit/utf';
import type { Bank, Stream } from '../bank.js';
import { foreignCodecOf } from '../encode-types.js';
import { newMarks } from '../marks.js';
import { FORMAT } from '../tables.js';
import { newCueTable } from './cue-lengths.js';
import { factsOf, headOf, type WaveFacts } from './wave-facts.js';
import { newWaveformTables } from './waveform-rows.js';

/** A bank with some waves replaced, which are given by their entries' indexes, and all that depends on them renewed. */
export async function editBank(
  bank: Bank,
  changes: ReadonlyMap<number, ByteSource>,
  options: TaskOptions,
): Promise<Edited> {
  const { tables, memory, slots } = bank;
  if (changes.size === 0) return { source: bank.source };
  const inMemory = new Map<number, ByteSource>();
  const streamed = new Map<Stream, Map<number, ByteSource>>();
  const factsByRow = new Map<number, WaveFacts>();
  for (const [index, source] of changes) {
    const { wave, stream, rows, heads, lacks } = slots[index];
    const problem = (stream ?? lacks)?.problem;
    if (problem) {
      const reason = `entry ${index} is streamed, and cannot be replaced without its AWB: ${problem.reason}`;
      throw new CrikitError(problem.code, reason, { format: FORMAT, hint: problem.hint });
    }
    if (stream) streamed.set(stream, (streamed.get(stream) ?? new Map<number, ByteSource>()).set(wave.index, source));
    else inMemory.set(wave.index, source);

    const facts = await factsOf(source);
    for (const head of heads) inMemory.set(head.index, await headOf(source, facts, head.source));
    if (facts) for (const row of rows) factsByRow.set(row.index, facts);
    else if (rows.length > 0) {
      const codec = foreignCodecOf(slots[index]);
      const reason = `the new entry ${index} is ${codec ? `taken to be ${codec}` : 'neither ADX nor HCA'}, so the bank still states the old one's codec, channels, rate, length and loop`;
      options.onWarning?.(
        new CrikitError('unsupported', reason, { format: FORMAT, hint: 'The new sound must have the same.' }),
      );
    }
  }

  const described = {
    ...(await newWaveformTables(tables, factsByRow)),
    ...(await newCueTable(bank, factsByRow, options)),
  };
  const [byPort, companions] = [new Map<number, ByteSource>(), new Map<string, ByteSource>()];
  for (const [{ port, name, file }, waves] of streamed) {
    if (!file) continue;
    if (bank.streams.filter((other) => other.name === name).length > 1)
      throw new CrikitError('unsupported', `the bank takes ${name} for two of its AWBs`, {
        format: FORMAT,
        hint: 'Put each of them beside the ACB.',
      });
    const awb = await file.edit(waves, options);
    byPort.set(port, awb);
    companions.set(name, awb);
  }
  const AwbFile = inMemory.size > 0 ? await memory?.edit(inMemory, options) : undefined;
  const cells = { ...described, ...(await newMarks(tables, byPort)), AwbFile };
  return { source: editUtf(tables.root, new Map([[0, cells]])), companions };
}
