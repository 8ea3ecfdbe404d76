import { type ByteInput, type ByteSource, CrikitError, hasSignature, toHex, toSource } from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import { indexBytesOf } from './awb-index.js';
import { type BankMarks, md5Of } from './marks.js';

interface Siblings {
  findSibling?: (name: string) => Promise<ByteInput | null>;
  listSiblings?: () => Promise<readonly string[]>;
}

type Mark = keyof BankMarks;

/** An AWB's index or its hash, as text. Undefined for any other file. */
async function markOf(source: ByteSource, mark: Mark): Promise<string | undefined> {
  try {
    if (!hasSignature(await source.read(0, 4), 'AFS2')) return undefined;
    return toHex(mark === 'index' ? await source.read(0, (await indexBytesOf(source)).size) : await md5Of(source));
  } catch (error) {
    if (!(error instanceof CrikitError)) throw error;
    return undefined;
  }
}

/** The cheaper of the marks that an ACB has, and its value. */
async function wantedMark({ index, hash }: BankMarks): Promise<[Mark, string] | undefined> {
  const text = index && (await markOf(toSource(index), 'index'));
  return text ? ['index', text] : hash && ['hash', toHex(hash)];
}

export async function hasMarks(source: ByteSource, marks: BankMarks): Promise<boolean> {
  const wanted = await wantedMark(marks);
  return wanted !== undefined && (await markOf(source, wanted[0])) === wanted[1];
}

const indexes = new WeakMap<readonly string[], FolderIndex>();

/** The files of a folder, by their stems and by their marks. Each table is made once, however many banks ask. */
export class FolderIndex {
  readonly #byStem = new Map<string, string[]>();
  readonly #byMark: Partial<Record<Mark, Promise<Map<string, string[]>>>> = {};

  private constructor(
    private readonly names: readonly string[],
    private readonly siblings: Siblings,
  ) {
    for (const name of names) {
      for (const { index } of name.matchAll(/\.|$/g)) {
        const stem = name.slice(0, index).toLowerCase();
        if (!this.#byStem.get(stem)?.push(name)) this.#byStem.set(stem, [name]);
      }
    }
  }

  static async of(siblings: Siblings): Promise<FolderIndex> {
    const names = (await siblings.listSiblings?.()) ?? [];
    const index = indexes.get(names) ?? new FolderIndex(names, siblings);
    indexes.set(names, index);
    return index;
  }

  namesWithStem(stem: string): readonly string[] {
    return this.#byStem.get(stem.toLowerCase()) ?? [];
  }

  async #tableOf(mark: Mark): Promise<Map<string, string[]>> {
    const table = new Map<string, string[]>();
    for (const name of this.names) {
      const input = await this.siblings.findSibling?.(name);
      const value = input && (await markOf(checkedSource(input), mark));
      if (value && !table.get(value)?.push(name)) table.set(value, [name]);
    }
    return table;
  }

  /** The AWB that has these marks. Where several have the same index, the hash decides. */
  async nameWithMarks(marks: BankMarks): Promise<string | undefined> {
    const wanted = await wantedMark(marks);
    if (!wanted) return undefined;
    const [mark, value] = wanted;
    const names = (await (this.#byMark[mark] ??= this.#tableOf(mark))).get(value) ?? [];
    return mark === 'index' && names.length > 1 ? this.nameWithMarks({ hash: marks.hash }) : names.at(0);
  }
}
