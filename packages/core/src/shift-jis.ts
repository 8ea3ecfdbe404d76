type Table = Map<string, number[]>;

/** These rows repeat the characters of rows 0xFA to 0xFC. Windows reads both, and writes only the later ones. */
const REPEATED_ROWS = [0xed, 0xee];
/** Characters that other systems type for ones that Windows has under another name. */
const STAND_INS = {
  '\u301c': '\uff5e',
  '\u2212': '\uff0d',
  '\u2016': '\u2225',
  '\xa2': '\uffe0',
  '\xa3': '\uffe1',
  '\xac': '\uffe2',
};

/** Platforms decode Shift-JIS but do not encode it, so the table is made by decoding every character. */
function makeTable(asWindows: boolean): Table {
  const decoder = new TextDecoder('shift_jis');
  const table: Table = new Map();
  const learn = (...bytes: number[]): void => {
    const character = decoder.decode(Uint8Array.from(bytes));
    if (character.length === 1 && character !== '\ufffd' && !table.has(character)) table.set(character, bytes);
  };
  for (let lead = 0x81; lead <= 0xfc; lead++) {
    if (asWindows && REPEATED_ROWS.includes(lead)) continue;
    if (lead >= 0xa1 && lead <= 0xdf) learn(lead);
    else for (let trail = 0x40; trail <= 0xfc; trail++) learn(lead, trail);
  }
  for (const [typed, stored] of asWindows ? Object.entries(STAND_INS) : []) {
    const bytes = table.get(stored);
    if (bytes) table.set(typed, bytes);
  }
  return table;
}

const tables: { windows?: Table; first?: Table } = {};

/**
 * A character's bytes in Shift-JIS, if it has any.
 *
 * @param codes Which code to take for a character that has two: the one that Windows writes, or the lower.
 */
export function shiftJisOf(character: string, codes: 'windows' | 'first' = 'windows'): number[] | undefined {
  return character < '\x80'
    ? [character.charCodeAt(0)]
    : (tables[codes] ??= makeTable(codes === 'windows')).get(character);
}
