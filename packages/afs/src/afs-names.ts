import { NAME_BYTES } from './afs-model.js';

let shiftJis: Map<string, number[]> | undefined;

/** Platforms decode Shift-JIS but do not encode it, so the table is made by decoding every character. */
function shiftJisTable(): Map<string, number[]> {
  if (shiftJis) return shiftJis;
  const decoder = new TextDecoder('shift_jis');
  const table = new Map<string, number[]>();
  const learn = (...bytes: number[]): void => {
    const character = decoder.decode(Uint8Array.from(bytes));
    if (character.length === 1 && character !== '\ufffd' && !table.has(character)) table.set(character, bytes);
  };
  for (let lead = 0x81; lead <= 0xfc; lead++) {
    if (lead >= 0xa1 && lead <= 0xdf) learn(lead);
    else for (let trail = 0x40; trail <= 0xfc; trail++) learn(lead, trail);
  }
  return (shiftJis = table);
}

/** A name as the table stores it: in Shift-JIS if it can be and otherwise in UTF-8, cut at a character if too long. */
export function encodeName(name: string): { bytes: Uint8Array; isCut: boolean } {
  const characters = Array.from(name.normalize('NFC'));
  const native = characters.map((character) =>
    character < '\x80' ? [character.charCodeAt(0)] : shiftJisTable().get(character),
  );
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
