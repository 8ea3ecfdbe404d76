import { shiftJisOf } from '@crikit/core/internal';
import { NAME_BYTES } from './afs-model.js';

/**
 * A name as the table stores it: in Shift-JIS if it can be and otherwise in UTF-8, cut at a character if too long.
 *
 * @param codes Which code to take for a character that has two. `first` is what a name in `crikit.json` stands for
 * where it is still the extracted one and has no `nameBytes`.
 */
export function encodeName(
  name: string,
  codes: 'windows' | 'first' = 'windows',
): { bytes: Uint8Array; isCut: boolean } {
  const characters = Array.from(name.normalize('NFC'));
  const native = characters.map((character) => shiftJisOf(character, codes));
  const encoded = native.every((bytes) => bytes !== undefined)
    ? native
    : characters.map((character) => new TextEncoder().encode(character));
  const bytes = new Uint8Array(NAME_BYTES);
  let length = 0;
  for (const character of encoded) {
    if (length + character.length > NAME_BYTES) return { bytes, isCut: true };
    bytes.set(character, length);
    length += character.length;
  }
  return { bytes, isCut: false };
}
