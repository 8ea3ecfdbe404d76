/** The smallest multiple of `unit` that is at least `value`. @internal */
export function alignUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

/** The bytes of text whose characters are all below 256. @internal */
export function latin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** Whether `bytes` holds `signature`, one byte a character, at `offset`. @internal */
export function hasSignature(bytes: Uint8Array, signature: string, offset = 0): boolean {
  for (let at = 0; at < signature.length; at++) if (bytes[offset + at] !== signature.charCodeAt(at)) return false;
  return true;
}

/** A DataView of exactly these bytes. @internal */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** From this length on, comparing four bytes at a time repays making the views. */
const WORDWISE_BYTES = 256;

/** Whether two arrays hold the same bytes. @internal */
export function equalBytes(first: Uint8Array, second: Uint8Array): boolean {
  if (first.length !== second.length) return false;
  let at = 0;
  if (first.length > WORDWISE_BYTES) {
    const [ours, theirs] = [viewOf(first), viewOf(second)];
    for (; at + 4 <= first.length; at += 4) if (ours.getInt32(at, true) !== theirs.getInt32(at, true)) return false;
  }
  for (; at < first.length; at++) if (first[at] !== second[at]) return false;
  return true;
}

/** A copy of some bytes. Unlike `slice`, it also copies a Node Buffer. @internal */
export function copyBytes(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return new Uint8Array(bytes);
}

/** The parts joined into one new array. @internal */
export function concatBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
