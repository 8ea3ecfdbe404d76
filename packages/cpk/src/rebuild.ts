// An archive is written as the old one with some stretches replaced: the files that change, and the tables. The tables
// hold offsets and their own sizes move the files, so both are worked out in turn until the sizes stand.
import { alignUp, type ByteSource, CrikitError, sliceSource, type TaskOptions, toSource } from '@crikit/core';
import { type Movable, rearrange } from '@crikit/core/internal';
import { editUtf, type UtfValues } from '@crikit/utf';
import { addChecksums, tableChecksumOf, warnOfChecksums } from './checksums.js';
import type { CpkIndex } from './cpk-index.js';
import { FIXED_LIST_HINT, regroup } from './groups.js';
import { FORMAT, PREFIX_BYTES, type SectionKind, TAGS, toSection } from './sections.js';
import { type Planned, storedSizeOf } from './stored-files.js';
import { writeDates, writeIdList, writeSizeList, writeToc } from './tables.js';

type Tables = Partial<Record<SectionKind, ByteSource>>;

/** Where everything goes. */
interface Places {
  source: ByteSource;
  sections: Map<SectionKind, number>;
  files: number[];
  contentStart: number;
  contentEnd: number;
}

const KINDS = /* @__PURE__ */ Object.keys(TAGS) as SectionKind[];
/** A table grows when a constant column gets a cell in each row, which can happen to the offsets only once. */
const MAX_ROUNDS = 4;
const NOTHING = /* @__PURE__ */ toSource(new Uint8Array());

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

class Rebuild {
  readonly #isSameList: boolean;
  readonly #kinds: SectionKind[];
  /** The files' stretches, and then those of the files that are gone. */
  readonly #stretches: Movable[];
  readonly #contentEnd: number;

  constructor(
    private readonly index: CpkIndex,
    private readonly files: readonly Planned[],
    private readonly isSorted: boolean,
  ) {
    const { facts, contentOffset, alignment } = index;
    this.#isSameList = files.length === index.files.length && files.every(({ was }, at) => was?.index === at);
    this.#kinds = KINDS.filter((kind) => facts.integer(`${kind}Offset`));
    const lastEnd = index.files.reduce(
      (end, { offset, storedSize }) => (storedSize > 0 ? Math.max(end, offset + storedSize) : end),
      contentOffset,
    );
    const following = this.#kinds.map((kind) => this.#offsetOf(kind)).filter((offset) => offset >= lastEnd);
    const free = Math.min(alignUp(lastEnd, alignment), ...following);
    this.#contentEnd = Math.max(free, contentOffset + (facts.integer('ContentSize') ?? 0));

    const kept = new Set(files.map(({ was }) => was));
    this.#stretches = [
      ...files.map(({ was, stored }) => {
        // An empty file's offset may point anywhere.
        const hasPlace = was && (!stored || was.storedSize > 0 || (was.offset >= contentOffset && was.offset <= free));
        return { offset: hasPlace ? was.offset : free, size: was?.storedSize ?? 0, content: stored };
      }),
      ...index.files.flatMap((was) =>
        kept.has(was) || was.storedSize === 0 ? [] : { offset: was.offset, size: was.storedSize, content: NOTHING },
      ),
    ];
  }

  #offsetOf(kind: SectionKind): number {
    return this.index.facts.integer(`${kind}Offset`) ?? 0;
  }

  #place(tables: Tables, header?: ByteSource): Places {
    const { source, sections, contentOffset, alignment } = this.index;
    const firstUsed = Math.min(contentOffset || Infinity, ...this.#kinds.map((kind) => this.#offsetOf(kind)));
    const items: Movable[] = [
      { offset: contentOffset, size: 0 },
      ...this.#stretches,
      { offset: this.#contentEnd, size: 0 },
      ...this.#kinds.map((kind) => {
        const [section, table] = [sections[kind], tables[kind]];
        const size = section?.size ?? this.index.facts.integer(`${kind}Size`) ?? 0;
        return { offset: this.#offsetOf(kind), size, content: section && table && toSection(section.prefix, table) };
      }),
      // The header may grow into its padding.
      { offset: 0, size: Math.min(header?.size ?? 0, firstUsed), content: header },
    ];
    const placed = rearrange(source, items, alignment);
    const [contentEnd, ...sectionOffsets] = placed.offsets.slice(1 + this.#stretches.length);
    return {
      source: placed.source,
      sections: new Map(this.#kinds.map((kind, at) => [kind, sectionOffsets[at]])),
      files: placed.offsets.slice(1, 1 + this.files.length),
      contentStart: placed.offsets[0],
      contentEnd,
    };
  }

  async #tables(places: Places): Promise<Tables> {
    const { index, files } = this;
    const { Toc, Itoc, Etoc, Gtoc } = index.sections;
    const tables: Tables = {};
    if (Toc) {
      const tocOffset = places.sections.get('Toc') ?? 0;
      const base = index.contentOffset ? Math.min(tocOffset, places.contentStart) : tocOffset;
      tables.Toc = writeToc(Toc.table, files, (at) => places.files[at] - base);
    }
    if (Itoc && index.sizeTables) tables.Itoc = await writeSizeList(Itoc.table, index.sizeTables, files);
    if (this.#isSameList) return tables;

    if (this.#kinds.includes('Htoc') || this.#kinds.includes('Hgtoc')) {
      const reason = "files cannot be added or removed, since the archive has a table of their names' hashes";
      throw new CrikitError('unsupported', reason, { format: FORMAT, hint: FIXED_LIST_HINT });
    }
    if (Itoc && !index.sizeTables) tables.Itoc = writeIdList(Itoc.table, files);
    if (Etoc) tables.Etoc = writeDates(Etoc.table, files, index.files.length);
    if (Gtoc)
      tables.Gtoc = await regroup(
        Gtoc.table,
        [...files.keys()].sort((a, b) => places.files[a] - places.files[b]),
      );
    return tables;
  }

  /** How much the header's totals change. Despite their names, the packed one counts the files unpacked. */
  #totals(): Record<string, number> {
    const { files, facts } = this.index;
    const [oldSize, oldStored] = [sum(files.map(({ size }) => size)), sum(files.map(({ storedSize }) => storedSize))];
    const growth = sum(this.files.map(({ size }) => size)) - oldSize;
    // Some of CRI's tools add the unpacked sizes to both totals once more.
    const again = oldSize > 0 && facts.integer('EnabledPackedSize') === 2 * oldSize ? growth : 0;
    return {
      EnabledPackedSize: growth + again,
      EnabledDataSize: sum(this.files.map(storedSizeOf)) - oldStored + again,
      Files: this.files.length - files.length,
    };
  }

  async #header(tables: Tables, places: Places, options: TaskOptions): Promise<ByteSource> {
    const { header, facts, sections, source, contentOffset } = this.index;
    const growths: Record<string, number> = {
      ...this.#totals(),
      FileSize: facts.integer('FileSize') ? places.source.size - source.size : 0,
      ContentOffset: contentOffset && places.contentStart - contentOffset,
      ContentSize: places.contentEnd - places.contentStart - (this.#contentEnd - contentOffset),
    };
    const values: Record<string, UtfValues[string]> = !this.isSorted && facts.integer('Sorted') ? { Sorted: 0 } : {};
    for (const kind of this.#kinds) {
      const [section, table, checksum] = [sections[kind], tables[kind], facts.integer(`${kind}Crc`)];
      growths[`${kind}Offset`] = (places.sections.get(kind) ?? 0) - this.#offsetOf(kind);
      if (!section || !table) continue;
      growths[`${kind}Size`] = PREFIX_BYTES + table.size - section.size;
      if (!checksum) continue;
      const before = await tableChecksumOf(
        kind,
        sliceSource(source, section.offset + PREFIX_BYTES, section.size - PREFIX_BYTES),
        section.table.isMasked,
      );
      const after = await tableChecksumOf(kind, table, section.table.isMasked);
      if (before === checksum) values[`${kind}Crc`] = after;
      else if (before !== after) warnOfChecksums(`the checksum of the ${TAGS[kind].trim()} is`, options);
    }
    for (const [name, growth] of Object.entries(growths))
      if (growth !== 0 && (header.table.column(name)?.storage ?? 'none') !== 'none')
        values[name] = Math.max(0, (facts.integer(name) ?? 0) + growth);
    return toSection(header.prefix, editUtf(header.table, new Map([[0, values]])));
  }

  /** Without a TOC there are no offsets, and the player adds up the sizes. */
  #checkOrder({ files, contentStart }: Places): void {
    let end = contentStart;
    for (const [at, file] of this.files.entries()) {
      const offset = at === 0 ? end : alignUp(end, this.index.alignment);
      if (storedSizeOf(file) > 0 && files[at] !== offset)
        throw new CrikitError('unsupported', "the archive's tables lie where its files would have to go", {
          format: FORMAT,
        });
      end = offset + storedSizeOf(file);
    }
  }

  async run(options: TaskOptions): Promise<ByteSource> {
    let places = this.#place({});
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const warnings: CrikitError[] = [];
      const tables = await this.#tables(places);
      const before = places;
      places = this.#place(
        tables,
        await this.#header(tables, before, { onWarning: (warning) => warnings.push(warning) }),
      );
      const isSettled =
        places.source.size === before.source.size &&
        places.contentStart === before.contentStart &&
        places.files.every((offset, at) => offset === before.files[at]) &&
        this.#kinds.every((kind) => places.sections.get(kind) === before.sections.get(kind));
      if (!isSettled) continue;
      if (!this.index.sections.Toc) this.#checkOrder(places);
      for (const warning of warnings) options.onWarning?.(warning);
      return places.source;
    }
    throw new CrikitError('unsupported', "the archive's tables overlap its files, so it cannot be laid out", {
      format: FORMAT,
    });
  }
}

/** An archive with another list of files, in the order that its tables are to have. Nothing is copied until it is read. */
export async function rebuild(
  index: CpkIndex,
  files: readonly Planned[],
  options: TaskOptions,
  isSorted = true,
): Promise<ByteSource> {
  const damage = index.damage.at(0);
  if (damage) throw damage;
  await addChecksums(index, files, options);
  return new Rebuild(index, files, isSorted).run(options);
}
