import { alignUp, type ByteSource, sliceSource, toSource, viewOf } from '@crikit/core';
import { assemble, type Movable, rearrange } from '@crikit/core/internal';
import { ORIGIN } from './columns.js';
import type { UtfTable } from './table.js';

/** An ACB aligns its cells to this. Other tables do to 8, or not at all. */
const LARGEST_ALIGNMENT = 32;
const USUAL_ALIGNMENT = 8;
const NOTHING = /* @__PURE__ */ toSource(new Uint8Array());

const alignmentOf = (offset: number): number => offset & -offset || Infinity;

/** A table's data while it is written again. What was there keeps its order, its alignment and its padding. */
export class DataPool {
  readonly #start: number;
  readonly #items: Movable[] = [];
  /** For each item, the cell to point at it. */
  readonly #cells: Uint8Array[] = [];
  #end: number;
  #alignment = Infinity;

  constructor(private readonly table: UtfTable) {
    this.#start = this.#end = ORIGIN + table.parsed.header.ofsData;
  }

  /**
   * Has a cell follow its data, or new data in the place of that.
   *
   * @param cell The cell's bytes, still as they were.
   */
  add(column: string, cell: Uint8Array, content?: ByteSource): void {
    const size = viewOf(cell).getUint32(4);
    if (size === 0 && !content?.size) return;
    const offset = size === 0 ? 0 : this.table.dataOffset(column, viewOf(cell).getUint32(0), size);
    if (size > 0) {
      this.#alignment = Math.min(this.#alignment, alignmentOf(offset), LARGEST_ALIGNMENT);
      this.#end = Math.max(this.#end, offset + size);
    }
    this.#items.push({ offset, size, content });
    this.#cells.push(cell);
  }

  /** Lets go of the data of a cell that is gone, unless another has it too. */
  drop(column: string, cell: Uint8Array): void {
    this.add(column, cell.slice(), NOTHING);
  }

  /** Lays the data out behind a new head, and points the cells at it. Gives the whole table, and where its data starts. */
  place(head: ByteSource): { source: ByteSource; start: number } {
    const { source: whole, parsed } = this.table;
    const original = sliceSource(whole, 0, ORIGIN + parsed.header.lenRest);
    const alignment = Number.isFinite(this.#alignment)
      ? this.#alignment
      : Math.min(alignmentOf(this.#start), USUAL_ALIGNMENT);
    const items = [
      { offset: 0, size: this.#start, content: head },
      { offset: this.#start, size: 0 },
      ...this.#items.map((item) => (item.size > 0 ? item : { ...item, offset: this.#end })),
    ];
    const { source, offsets } = rearrange(original, items, alignment);
    const [, start, ...places] = offsets;
    for (const [at, { size, content }] of this.#items.entries()) {
      const [cell, length] = [viewOf(this.#cells[at]), content?.size ?? size];
      cell.setUint32(0, length === 0 ? 0 : places[at] - start);
      cell.setUint32(4, length);
    }
    const size = alignUp(Math.max(source.size, start), Math.min(alignmentOf(original.size), USUAL_ALIGNMENT));
    return { source: assemble(size, [{ offset: 0, source }]), start };
  }
}
