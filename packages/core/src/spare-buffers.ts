// A game is thousands of short sounds, and making and collecting a buffer for each costs more than decoding it.

const SPARE_BYTES = 1 << 19;
const MOST_SPARES = 8;
const spares: ArrayBuffer[] = [];

/** At least so many bytes, which hold whatever was last put in them. */
export const borrowBuffer = (bytes: number): ArrayBuffer =>
  bytes > SPARE_BYTES ? new ArrayBuffer(bytes) : (spares.pop() ?? new ArrayBuffer(SPARE_BYTES));

/** Hands a buffer back once nothing can still be using it. One that is never handed back is simply collected. */
export function returnBuffer(buffer: ArrayBuffer): void {
  if (buffer.byteLength === SPARE_BYTES && spares.length < MOST_SPARES) spares.push(buffer);
}
