import { checkLimit, CrikitError, plural, readWithSchema, type ReportOptions, toSource } from '@crikit/core';
import { CriAcb } from '@crikit/parsers/cri_acb';
import type { KaitaiStream } from '@crikit/parsers/runtime';
import { FORMAT, type Span, type UtfRow, UtfTable } from './utf-table.js';

type Kind = 'Cue' | 'Waveform' | 'Synth' | 'Sequence' | 'BlockSequence' | 'Block' | 'Track' | 'TrackEvent';

/** A row of one of the bank's tables. */
type Node = readonly [kind: Kind, index: number];

const REFERENCE_KINDS: Partial<Record<number, Kind>> = {
  [CriAcb.ReferenceKind.WAVEFORM]: 'Waveform',
  [CriAcb.ReferenceKind.SYNTH]: 'Synth',
  [CriAcb.ReferenceKind.SEQUENCE]: 'Sequence',
  [CriAcb.ReferenceKind.BLOCK_SEQUENCE]: 'BlockSequence',
};
const NO_ROW = 0xffff;
const MAX_DEPTH = 64;
const MAX_STEPS = 1 << 22;
const MAX_TABLE_BYTES = 64 << 20;

function toNodes(references: readonly { kind?: number; index?: number }[]): Node[] {
  return references.flatMap(({ kind = 0, index = NO_ROW }): Node[] => {
    const table = REFERENCE_KINDS[kind];
    return table ? [[table, index]] : [];
  });
}

async function parseSpan<T>(span: Span | undefined, parse: (stream: KaitaiStream) => T[]): Promise<T[]> {
  return span
    ? readWithSchema(await span.source.read(0, span.source.size), { format: FORMAT, offset: span.offset }, parse)
    : [];
}

async function listedRows(row: UtfRow, kind: 'Track' | 'Block'): Promise<Node[]> {
  const indexes = await parseSpan(row.span(`${kind}Index`), (stream) => new CriAcb.IndexList(stream).indexes);
  return indexes.slice(0, row.integer(`Num${kind}s`)).map((index) => [kind, index]);
}

async function childrenOf(kind: Kind, row: UtfRow): Promise<Node[]> {
  switch (kind) {
    case 'Cue':
      return toNodes([{ kind: row.integer('ReferenceType'), index: row.integer('ReferenceIndex') }]);
    case 'Synth':
      return toNodes(
        await parseSpan(row.span('ReferenceItems'), (stream) => new CriAcb.ReferenceList(stream).references),
      );
    case 'Track':
      return [['TrackEvent', row.integer('EventIndex') ?? NO_ROW]];
    case 'TrackEvent':
      return toNodes(
        await parseSpan(row.span('Command'), (stream) =>
          (new CriAcb.CommandList(stream).commands ?? []).flatMap(({ target }) => target ?? []),
        ),
      );
    default:
      return [...(await listedRows(row, 'Track')), ...(await listedRows(row, 'Block'))];
  }
}

/** A bank's tables, and the ways that lead through them from cues to waveforms. */
export class CueGraph {
  readonly #tables = new Map<string, UtfTable | undefined>();
  readonly #children = new Map<string, Node[]>();
  #steps = 0;

  /** @param header The one row of the bank's own table. */
  constructor(private readonly header: UtfRow) {}

  /** The table in a column of the header, or undefined if the cell is empty. */
  async table(column: string): Promise<UtfTable | undefined> {
    if (!this.#tables.has(column)) {
      const span = this.header.span(column);
      // Its many small cells are read one by one, which on disk or in a Blob would be slow.
      const source =
        span && span.source.size <= MAX_TABLE_BYTES
          ? toSource(await span.source.read(0, span.source.size))
          : span?.source;
      this.#tables.set(column, span && source && (await UtfTable.read({ ...span, source })));
    }
    return this.#tables.get(column);
  }

  async #row([kind, index]: Node): Promise<UtfRow> {
    const table =
      (await this.table(`${kind}Table`)) ?? (kind === 'TrackEvent' ? await this.table('CommandTable') : undefined);
    if (!table)
      throw new CrikitError('malformed', `a cue leads to row ${index} of ${kind}Table, which the bank does not have`, {
        format: FORMAT,
      });
    return table.row(index);
  }

  async #visit(node: Node, trail: readonly string[], seen: Set<string>, waveforms: Set<number>): Promise<void> {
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

    let children = this.#children.get(key);
    if (!children) this.#children.set(key, (children = await childrenOf(kind, await this.#row(node))));
    if (kind === 'Waveform') waveforms.add(index);
    for (const child of children) await this.#visit(child, [...trail, key], seen, waveforms);
  }

  /** The named cues in the bank's order, each with the rows of the waveforms that it may play. */
  async *cues({ onWarning }: ReportOptions): AsyncGenerator<{ name: string; waveforms: Set<number> }> {
    const damaged: string[] = [];
    for (const row of (await this.table('CueNameTable'))?.rows() ?? []) {
      const [name, waveforms] = [row.text('CueName') ?? '', new Set<number>()];
      try {
        await this.#visit(['Cue', row.integer('CueIndex') ?? NO_ROW], [], new Set(), waveforms);
      } catch (error) {
        // Cues only give names, so a damaged one costs no sound.
        if (!(error instanceof CrikitError) || error.code === 'io' || this.#steps > MAX_STEPS) throw error;
        damaged.push(`"${name}": ${error.reason}`);
      }
      yield { name, waveforms };
    }
    if (damaged.length === 0) return;
    const reason = `${plural(damaged.length, 'cue is', 'cues are')} damaged, so some sounds may lack their names; the first is ${damaged[0]}`;
    onWarning?.(new CrikitError('malformed', reason, { format: FORMAT }));
  }
}
