import { checkLimit, CrikitError, plural, readWithSchema, type ReportOptions } from '@crikit/core';
import { CriAcb } from '@crikit/parsers/cri_acb';
import type { KaitaiStream } from '@crikit/parsers/runtime';
import type { UtfRow } from '@crikit/utf';
import { type BankTables, FORMAT, NO_ROW } from './tables.js';

type Kind = 'Cue' | 'Waveform' | 'Synth' | 'Sequence' | 'BlockSequence' | 'Block' | 'Track' | 'TrackEvent';

/** A row of one of the bank's tables. */
type Node = readonly [kind: Kind, index: number];

/** Where a row leads, and whether it does nothing but start one sound, at once and at its own speed. */
interface Step {
  children: Node[];
  isPlain: boolean;
}

/** What a cue may play. */
export interface Reach {
  /** Rows of the waveform table. */
  waveforms: Set<number>;
  /** Whether every step on the way is plain, so that the cue lasts as long as its one waveform. */
  isPlain: boolean;
}

const REFERENCE_KINDS: Partial<Record<number, Kind>> = {
  [CriAcb.ReferenceKind.WAVEFORM]: 'Waveform',
  [CriAcb.ReferenceKind.SYNTH]: 'Synth',
  [CriAcb.ReferenceKind.SEQUENCE]: 'Sequence',
  [CriAcb.ReferenceKind.BLOCK_SEQUENCE]: 'BlockSequence',
};
/** The commands that end a list and that start a sound. Others wait, stop or jump. */
const PLAIN_COMMANDS = [0, 2000];
const FULL_SPEED = 100;
const MAX_DEPTH = 64;
const MAX_STEPS = 1 << 22;

function stepTo(references: readonly { kind?: number; index?: number }[], isPlain = true): Step {
  const children = references.flatMap(({ kind = 0, index = NO_ROW }): Node[] => {
    const table = REFERENCE_KINDS[kind];
    return table ? [[table, index]] : [];
  });
  return { children, isPlain: isPlain && references.length === 1 && children.length === 1 };
}

async function parseCell<T>(row: UtfRow, column: string, parse: (stream: KaitaiStream) => T[]): Promise<T[]> {
  const data = row.data(column);
  return data
    ? readWithSchema(await data.source.read(0, data.source.size), { format: FORMAT, offset: data.offset }, parse)
    : [];
}

async function listedRows(row: UtfRow, kind: 'Track' | 'Block'): Promise<Node[]> {
  const indexes = await parseCell(row, `${kind}Index`, (stream) => new CriAcb.IndexList(stream).indexes);
  return indexes.slice(0, row.integer(`Num${kind}s`)).map((index) => [kind, index]);
}

async function stepFrom(kind: Kind, row: UtfRow): Promise<Step> {
  switch (kind) {
    case 'Cue':
      return stepTo([{ kind: row.integer('ReferenceType'), index: row.integer('ReferenceIndex') }]);
    case 'Waveform':
      return { children: [], isPlain: true };
    case 'Synth':
      return stepTo(await parseCell(row, 'ReferenceItems', (stream) => new CriAcb.ReferenceList(stream).references));
    case 'Track':
      return { children: [['TrackEvent', row.integer('EventIndex') ?? NO_ROW]], isPlain: true };
    case 'TrackEvent': {
      const commands = await parseCell(row, 'Command', (stream) => new CriAcb.CommandList(stream).commands ?? []);
      return stepTo(
        commands.flatMap(({ target }) => target ?? []),
        commands.every(({ code }) => PLAIN_COMMANDS.includes(code)),
      );
    }
    default: {
      const children = [...(await listedRows(row, 'Track')), ...(await listedRows(row, 'Block'))];
      const isFullSpeed = (row.integer('PlaybackRatio') ?? FULL_SPEED) === FULL_SPEED;
      return { children, isPlain: kind === 'Sequence' && children.length === 1 && isFullSpeed };
    }
  }
}

/** The ways that lead through a bank's tables from cues to waveforms. */
export class CueGraph {
  readonly #known = new Map<string, Step>();
  readonly #reaches = new Map<number, Reach & { damage?: string }>();
  #steps = 0;

  constructor(private readonly tables: BankTables) {}

  async #row([kind, index]: Node): Promise<UtfRow> {
    const table =
      (await this.tables.get(`${kind}Table`)) ??
      (kind === 'TrackEvent' ? await this.tables.get('CommandTable') : undefined);
    if (table) return table.row(index);
    throw new CrikitError('malformed', `a cue leads to row ${index} of ${kind}Table, which the bank does not have`, {
      format: FORMAT,
    });
  }

  async #visit(node: Node, trail: readonly string[], seen: Set<string>, reach: Reach): Promise<void> {
    const [kind, index] = node;
    const key = `${kind} ${index}`;
    checkLimit('the number of steps from cues to waveforms', ++this.#steps, MAX_STEPS, { format: FORMAT });
    checkLimit('the depth of a cue', trail.length, MAX_DEPTH, { format: FORMAT });
    if (trail.includes(key))
      throw new CrikitError('malformed', `there is a cycle among the cues: ${[...trail, key].join(' > ')}`, {
        format: FORMAT,
      });
    if (index === NO_ROW || seen.has(key)) return;
    seen.add(key);

    let step = this.#known.get(key);
    if (!step) this.#known.set(key, (step = await stepFrom(kind, await this.#row(node))));
    if (kind === 'Waveform') reach.waveforms.add(index);
    reach.isPlain &&= step.isPlain;
    for (const child of step.children) await this.#visit(child, [...trail, key], seen, reach);
  }

  /** What a row of the cue table may play, as far as the way there is not damaged. */
  async reachOf(cue: number): Promise<Reach & { damage?: string }> {
    let reach = this.#reaches.get(cue);
    if (reach) return reach;
    this.#reaches.set(cue, (reach = { waveforms: new Set(), isPlain: true }));
    try {
      await this.#visit(['Cue', cue], [], new Set(), reach);
    } catch (error) {
      // Cues only give names, so a damaged one costs no sound.
      if (!(error instanceof CrikitError) || error.code === 'io' || this.#steps > MAX_STEPS) throw error;
      Object.assign(reach, { isPlain: false, damage: error.reason });
    }
    return reach;
  }

  /** The named cues in the bank's order, each with its row and the rows of the waveforms that it may play. */
  async *cues({ onWarning }: ReportOptions): AsyncGenerator<{ name: string; cue: number; waveforms: Set<number> }> {
    const damaged: string[] = [];
    for (const row of (await this.tables.get('CueNameTable'))?.rows() ?? []) {
      const [name, cue] = [row.text('CueName') ?? '', row.integer('CueIndex') ?? NO_ROW];
      const { waveforms, damage } = await this.reachOf(cue);
      checkLimit('the number of steps from cues to waveforms', (this.#steps += waveforms.size), MAX_STEPS, {
        format: FORMAT,
      });
      if (damage) damaged.push(`"${name}": ${damage}`);
      yield { name, cue, waveforms };
    }
    if (damaged.length === 0) return;
    const reason = `${plural(damaged.length, 'cue is', 'cues are')} damaged, so some sounds may lack their names; the first is ${damaged[0]}`;
    onWarning?.(new CrikitError('malformed', reason, { format: FORMAT }));
  }
}
