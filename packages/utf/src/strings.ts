import { concatBytes, CrikitError, type ErrorContext } from '@crikit/core';
import { shiftJisOf } from '@crikit/core/internal';

/** A table's strings. Those that it had keep their offsets, and new ones follow, each once. */
export class StringPool {
  readonly #parts: Uint8Array[];
  readonly #offsets = new Map<string, number>();
  #size: number;

  constructor(
    existing: Uint8Array,
    private readonly encoding: 'shift-jis' | 'utf-8',
    private readonly where: ErrorContext,
  ) {
    this.#parts = [existing];
    this.#size = existing.length;
  }

  #encode(text: string): Uint8Array {
    if (text.includes('\0'))
      throw new CrikitError(
        'argument',
        `${JSON.stringify(text)} has a zero character, which ends a string`,
        this.where,
      );
    if (this.encoding === 'utf-8') return new TextEncoder().encode(`${text}\0`);
    const characters = Array.from(`${text.normalize('NFC')}\0`, (character) => {
      const bytes = shiftJisOf(character);
      if (bytes) return bytes;
      const reason = `the table's text is Shift-JIS, which does not have the "${character}" of "${text}"`;
      throw new CrikitError('argument', reason, this.where);
    });
    return Uint8Array.from(characters.flat());
  }

  /** Adds a string, and gives its offset. */
  add(text: string): number {
    let offset = this.#offsets.get(text);
    if (offset === undefined) {
      const bytes = this.#encode(text);
      this.#offsets.set(text, (offset = this.#size));
      this.#parts.push(bytes);
      this.#size += bytes.length;
    }
    return offset;
  }

  toBytes(): Uint8Array {
    return concatBytes(this.#parts);
  }
}
