/** A call takes so many on any engine. */
const MAX_ARGUMENTS = 4096;

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * A name from a file, up to its first zero byte. Bytes that are not UTF-8 are read as Shift-JIS, and failing that as
 * Latin-1, so every name shows as something.
 *
 * @param isShiftJis Tries Shift-JIS first, for a file that says so.
 * @internal
 */
export function decodeName(bytes: Uint8Array, isShiftJis = false): string {
  let [end, highBits] = [0, 0];
  for (; end < bytes.length && bytes[end] !== 0; end++) highBits |= bytes[end] & 0x80;
  const name = bytes.subarray(0, end);
  const asLatin1 = (): string =>
    end <= MAX_ARGUMENTS
      ? (Reflect.apply(String.fromCharCode, null, name) as string)
      : name.reduce((text, byte) => text + String.fromCharCode(byte), '');
  if (highBits === 0) return asLatin1();
  const [first, second] = isShiftJis ? ['shift_jis', 'utf-8'] : ['utf-8', 'shift_jis'];
  return decodeStrictly(name, first) ?? decodeStrictly(name, second) ?? asLatin1();
}
