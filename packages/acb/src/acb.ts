import { type ByteInput, checkReplaceable, type Container, type Entry, plural } from '@crikit/core';
import { A_STRING, checkedSource, checkOptions, editing, MEND_FIRST } from '@crikit/core/internal';
import { readBank, type Slot } from './bank.js';
import { foreignCodecOf, isHcaMx } from './encode-types.js';
import type { AcbOptions } from './stream-banks.js';
import { FORMAT } from './tables.js';

/** @param memoryOffset Where the bank's own AWB starts. */
function toEntry(slot: Slot, index: number, memoryOffset: number): Entry {
  const { wave, cues, stream, lacks } = slot;
  const foreignCodec = foreignCodecOf(slot);
  const details = {
    waveId: wave.waveId,
    streamed: stream !== undefined,
    prefetch: lacks && true,
    codec: isHcaMx(slot) ? 'HCA-MX' : foreignCodec,
  };
  return {
    ...wave,
    index,
    name: [...cues].join('; ') || null,
    offset: stream || wave.offset === undefined ? undefined : memoryOffset + wave.offset,
    inCompanion: stream && { name: stream.name, index: wave.index, offset: wave.offset },
    foreignCodec,
    isHead: lacks !== undefined,
    details,
  };
}

/**
 * Opens an ACB as a container of its waveforms: those that it embeds, and then those of its AWB. Each is named after
 * the cues that play it, joined by `; `, and one that no cue plays has no name. Where the bank embeds only the head of a
 * streamed waveform, the whole one takes its place.
 *
 * An edit brings everything that describes a waveform up to date. If that is streamed, it gives the new AWB too.
 */
export async function openAcb(input: ByteInput, options: AcbOptions = {}): Promise<Container> {
  checkOptions(options, { name: A_STRING });
  const bank = await readBank(checkedSource(input), options);
  const { tables, slots, streams, cueCount } = bank;
  const memoryOffset = tables.header.data('AwbFile')?.offset ?? 0;
  const entries = slots.map((slot, index) => toEntry(slot, index, memoryOffset));
  const hcaMxCount = slots.filter(isHcaMx).length;
  const details = {
    name: tables.header.text('Name'),
    cues: cueCount,
    codec: hcaMxCount > 0 ? `HCA-MX, in ${plural(hcaMxCount, 'waveform')}` : undefined,
  };
  return {
    kind: 'container',
    format: FORMAT,
    details,
    entries,
    ...editing(async (changes, task = {}) => {
      checkReplaceable(entries, changes, FORMAT, MEND_FIRST);
      return (await import('./editing/edit-bank.js')).editBank(bank, changes, task);
    }),
    companions: [...new Set(streams.flatMap(({ name, file }) => (file ? name : [])))],
    missing: streams.flatMap(({ problem }) => problem ?? []),
  };
}
