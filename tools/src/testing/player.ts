// What CRI's player does, as far as tests need it. It shares no code with the packages.

/** Each entry of an AFS as the player finds it: from the first offset, and the sizes alone. */
export function readAfsAsPlayer(file: Uint8Array): Uint8Array[] {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  let sector = Math.floor(view.getUint32(8, true) / 2048) & 0xffff;
  return Array.from({ length: view.getUint32(4, true) & 0xffff }, (_unused, slot) => {
    const size = view.getUint32(12 + 8 * slot, true);
    const start = 2048 * sector;
    sector += Math.ceil(size / 2048) & 0xffff;
    return file.subarray(start, start + size);
  });
}

/** How far past 16 bits a version 3 ADX at 44.1 kHz swings in a player that never clamps its history. */
export function unclampedOvershoot(file: Uint8Array): number {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const [c1, c2] = [7334, -3283];
  const histories = Array.from({ length: file[7] }, () => [0, 0]);
  let worst = 0;
  for (let at = view.getUint16(2) + 4, block = 0; file[at] < 0x80; at += 18, block++) {
    const history = histories[block % histories.length];
    for (let index = 0; index < 32; index++) {
      const code = (file[at + 2 + (index >> 1)] << (index % 2 ? 28 : 24)) >> 28;
      const sample = code * (view.getUint16(at) + 1) + ((c1 * history[0]) >> 12) + ((c2 * history[1]) >> 12);
      history.splice(0, 2, sample, history[0]);
      worst = Math.max(worst, sample - 32767, -32768 - sample);
    }
  }
  return worst;
}
