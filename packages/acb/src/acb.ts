import {
  type ByteInput,
  checkLimit,
  type Container,
  CrikitError,
  type Entry,
  LIMITS,
  plural,
  toSource,
} from '@crikit/core';
import { CriAcb } from '@crikit/parsers/cri_acb';
import { readWaves, type Wave } from './awb.js';
import { CueGraph } from './cue-graph.js';
import { type AcbOptions, openStreamBank, streamBankFacts } from './stream-banks.js';
import { FORMAT, type UtfRow, UtfTable } from './utf-table.js';

const MAX_PORTS = 256;
/** A waveform that hundreds of cues share is named after the first few. */
const MAX_CUE_NAMES = 64;
/** The encode types of consoles' own codecs. */
const FOREIGN_CODECS: Partial<Record<number, string>> = {
  4: 'Wii ADPCM',
  5: 'DS ADPCM',
  7: 'VAG',
  8: 'ATRAC3',
  9: '3DS ADPCM',
  10: 'VAG',
  11: 'ATRAC9',
  12: 'XMA',
  13: 'Wii U ADPCM',
  18: 'ATRAC9',
  19: 'AAC',
  24: 'Switch Opus',
};
/** ADX, AHX, HCA, ADX again and HCA-MX. */
const OWN_TYPES = [0, 1, 2, 3, 6];

/** A row of the waveform table: where its sound is kept. */
interface Waveform {
  memoryId: number | undefined;
  stream: { port: number; id: number } | undefined;
  encodeType: number | undefined;
}

/** A wave of one of the AWBs, with what the ACB says about it. */
interface Slot {
  wave: Wave;
  cues: Set<string>;
  isStreamed: boolean;
  /** Whether it is only the head of a streamed wave. */
  isHead: boolean;
  encodeType?: number;
}

function toWaveform(row: UtfRow): Waveform {
  const streaming = row.integer('Streaming');
  const port = row.integer('StreamAwbPortNo') ?? 0;
  const streamId = row.integer('Id') ?? row.integer('StreamAwbId');
  return {
    memoryId: streaming === CriAcb.Streaming.STREAM ? undefined : (row.integer('Id') ?? row.integer('MemoryAwbId')),
    stream: streaming && streamId !== undefined ? { port: port === 0xffff ? 0 : port, id: streamId } : undefined,
    encodeType: row.integer('EncodeType'),
  };
}

/** The slots of one AWB, in its order and by id. */
class Bank {
  readonly slots: Slot[];
  readonly byId: Map<number, Slot>;

  constructor(waves: readonly Wave[], isStreamed: boolean) {
    this.slots = waves.map((wave) => ({ wave, cues: new Set(), isStreamed, isHead: false }));
    this.byId = new Map(this.slots.map((slot) => [slot.wave.waveId, slot]));
  }
}

interface Streams {
  /** By port. */
  banks: Map<number, Bank>;
  companions: string[];
  missing: CrikitError[];
}

async function openStreamBanks(header: UtfRow, waveforms: readonly Waveform[], options: AcbOptions): Promise<Streams> {
  const facts = await streamBankFacts(header);
  const ports = [...new Set(waveforms.flatMap(({ stream }) => stream?.port ?? []))].sort((a, b) => a - b);
  checkLimit('the number of streamed AWBs', ports.length, MAX_PORTS, { format: FORMAT });
  const streams: Streams = { banks: new Map(), companions: [], missing: [] };
  for (const port of ports) {
    const ownStems = facts.length <= 1 && port === 0 ? [options.name?.replace(/(?:\.acb)?\.\w+$/i, '') ?? ''] : [];
    const { name = header.text('Name') ?? '', ...marks } = facts.at(port) ?? {};
    const found = await openStreamBank([...ownStems, name], marks, options);
    const bank = new Bank(typeof found === 'string' ? [] : found.waves, true);
    streams.banks.set(port, bank);
    if (typeof found !== 'string') streams.companions.push(found.name);

    const lost = waveforms.filter(({ stream }) => stream?.port === port && !bank.byId.has(stream.id));
    if (lost.length === 0) continue;
    const heads = lost.filter(({ memoryId }) => memoryId !== undefined).length;
    const cause =
      typeof found === 'string' ? `the AWB file ${found} is missing` : 'the AWB beside it belongs to another bank';
    const reason = `${cause}, and with it ${plural(lost.length, 'streamed waveform')}${heads > 0 ? `; of ${heads} there is only a cut-off head` : ''}`;
    const problem = new CrikitError('truncated', reason, { format: FORMAT, hint: 'Put its AWB beside the ACB.' });
    streams.missing.push(problem);
    options.onWarning?.(problem);
  }
  return streams;
}

const isHcaMx = ({ encodeType }: Slot): boolean => encodeType === CriAcb.EncodeType.HCA_MX;

function toEntry(slot: Slot, index: number): Entry {
  const { wave, cues, isStreamed, isHead, encodeType = 0 } = slot;
  const foreignCodec = OWN_TYPES.includes(encodeType)
    ? undefined
    : (FOREIGN_CODECS[encodeType] ?? `encode type ${encodeType}`);
  const details = {
    waveId: wave.waveId,
    streamed: isStreamed,
    prefetch: isHead || undefined,
    codec: isHcaMx(slot) ? 'HCA-MX' : foreignCodec,
  };
  return { ...wave, index, name: [...cues].join('; ') || null, foreignCodec, isHead, details };
}

/**
 * Opens an ACB as a container of its waveforms: those that it embeds, and then those of its AWB. Each is named after
 * the cues that play it, joined by `; `, and one that no cue plays has no name. Where the bank embeds only the head of a
 * streamed waveform, the whole one takes its place.
 */
export async function openAcb(input: ByteInput, options: AcbOptions = {}): Promise<Container> {
  const table = await UtfTable.read({ source: toSource(input), offset: 0 });
  if (!table.has('CueTable'))
    throw new CrikitError('unsupported', `this is an @UTF table called "${table.name}", not a cue bank`, {
      format: FORMAT,
    });
  const header = table.row(0);
  const graph = new CueGraph(header);
  const waveforms = Array.from((await graph.table('WaveformTable'))?.rows() ?? [], toWaveform);
  const embedded = header.span('AwbFile');
  const memory = new Bank(embedded ? (await readWaves(embedded.source)).waves : [], false);
  const { banks: streams, companions, missing } = await openStreamBanks(header, waveforms, options);

  const replacements = new Map<Slot, Slot>();
  const slotOf = waveforms.map(({ memoryId, stream, encodeType }) => {
    const head = memoryId === undefined ? undefined : memory.byId.get(memoryId);
    const whole = stream && streams.get(stream.port)?.byId.get(stream.id);
    if (head && whole) replacements.set(head, whole);
    else if (head && stream) head.isHead = true;
    const slot = whole ?? head;
    if (slot && !isHcaMx(slot)) slot.encodeType = encodeType;
    return slot;
  });
  let cueCount = 0;
  for await (const { name, waveforms: rows } of graph.cues(options)) {
    cueCount++;
    for (const slot of Array.from(rows, (row) => slotOf[row]))
      if (slot && slot.cues.size < MAX_CUE_NAMES) slot.cues.add(name);
  }

  const slots = new Set([
    ...memory.slots.map((slot) => replacements.get(slot) ?? slot),
    ...[...streams.values()].flatMap((bank) => bank.slots),
  ]);
  checkLimit('the number of waveforms', slots.size, LIMITS.entries, { format: FORMAT });
  const hcaMxCount = [...slots].filter(isHcaMx).length;
  const details = {
    name: header.text('Name'),
    cues: cueCount,
    codec: hcaMxCount > 0 ? `HCA-MX, in ${plural(hcaMxCount, 'waveform')}` : undefined,
  };
  return { kind: 'container', format: FORMAT, details, entries: [...slots].map(toEntry), companions, missing };
}
