// The layout and the codes of a raw sector, from ECMA-130 and its annex A.
import { readWithSchema, viewOf } from '@crikit/core';
import { CdSector } from '@crikit/parsers/cd_sector';
import { isRawSector } from '../signatures.js';

export const SECTOR_BYTES = 2048;
export const RAW_BYTES = 2352;
/** A disc's clock starts two seconds before sector 0. */
const LEAD_IN = 150;
/** A minute's tens may be any hex digit, which GD-ROMs make use of. */
export const MOST_RAW_SECTORS = 160 * 60 * 75 - LEAD_IN;
const [ADDRESS, MODE, SUBHEADER, SUBMODE, P_PARITY, Q_PARITY] = [12, 15, 16, 18, 0x81c, 0x8c8];
const FORM_2 = 0x20;
/** A submode: data, and on a file's last sector also the end of a record and of the file. */
export const [DATA_SUBMODE, LAST_SUBMODE] = [0x08, 0x89];

const CRC_STEPS = /* @__PURE__ */ Int32Array.from({ length: 256 }, (_step, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xd8018001 : 0);
  return crc;
});
/** In the field of x^8 + x^4 + x^3 + x^2 + 1: a byte times 2, and a byte over 3. */
const DOUBLED = /* @__PURE__ */ Uint8Array.from(
  { length: 256 },
  (_product, byte) => (byte << 1) ^ (byte & 0x80 ? 0x11d : 0),
);
const THIRDS = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_third, product) =>
  DOUBLED.findIndex((doubled, byte) => (doubled ^ byte) === product),
);

export const dataOffsetOf = (mode: number): number => (mode === 2 ? SUBHEADER + 8 : SUBHEADER);
export const modeOf = (raw: Uint8Array): number => raw[MODE];
const fromBcd = (byte: number): number => 10 * (byte >> 4) + (byte & 15);
const toBcd = (value: number): number => (Math.floor(value / 10) << 4) | (value % 10);

/** The number and the mode that a raw sector states. */
export function headerOf(raw: Uint8Array): { sector: number; mode: number } {
  const { minute, second, frame, mode } = readWithSchema(raw, { format: 'iso' }, (stream) => new CdSector(stream));
  return { sector: 75 * (60 * fromBcd(minute) + fromBcd(second)) + fromBcd(frame) - LEAD_IN, mode };
}

const checkOffsetOf = (raw: Uint8Array): number => dataOffsetOf(raw[MODE]) + SECTOR_BYTES;

function crcOf(raw: Uint8Array): number {
  let crc = 0;
  for (let at = raw[MODE] === 2 ? SUBHEADER : 0, end = checkOffsetOf(raw); at < end; at++)
    crc = (crc >>> 8) ^ CRC_STEPS[(crc ^ raw[at]) & 0xff];
  return crc;
}

/** Whether a sector fails the check that a drive makes. Form 2 need not have one. */
export function hasWrongCheck(raw: Uint8Array): boolean {
  if (!isRawSector(raw)) return true;
  return !(raw[MODE] === 2 && raw[SUBMODE] & FORM_2) && viewOf(raw).getInt32(checkOffsetOf(raw), true) !== crcOf(raw);
}

/**
 * The sector from its address on is a table of 16-bit words, 43 wide. Each line through it gets two more symbols, such that
 * the sum of all is zero, and so is their sum weighted by the powers of 2.
 */
function putParity(raw: Uint8Array, offset: number, lineCount: number, lineStep: number, symbolStep: number): void {
  const size = offset - ADDRESS;
  for (let line = 0; line < 2 * lineCount; line++) {
    let [sum, weighted] = [0, 0];
    for (let left = size / 2 / lineCount, at = (line >> 1) * 2 * lineStep + (line & 1); left > 0; left--) {
      sum ^= raw[ADDRESS + at];
      weighted = DOUBLED[weighted ^ raw[ADDRESS + at]];
      if ((at += 2 * symbolStep) >= size) at -= size;
    }
    const first = THIRDS[DOUBLED[weighted] ^ sum];
    raw[offset + line] = first;
    raw[offset + 2 * lineCount + line] = first ^ sum;
  }
}

/**
 * Makes `raw` the sector of this number with this data. It holds the old sector, or zeros if there was none.
 *
 * @param submode In mode 2. If it is left out, the old one stays.
 */
export function sealSector(raw: Uint8Array, sector: number, mode: number, data: Uint8Array, submode?: number): void {
  const time = sector + LEAD_IN;
  raw.fill(0, 0, SUBHEADER).fill(0xff, 1, ADDRESS - 1);
  const header = [toBcd(Math.floor(time / 4500)), toBcd(Math.floor(time / 75) % 60), toBcd(time % 75), mode];
  raw.set(header, ADDRESS);
  if (mode === 2) raw[SUBMODE] = raw[SUBMODE + 4] = (submode ?? (raw[SUBMODE] || DATA_SUBMODE)) & ~FORM_2;
  raw.fill(0, dataOffsetOf(mode)).set(data, dataOffsetOf(mode));
  viewOf(raw).setInt32(checkOffsetOf(raw), crcOf(raw), true);
  // Mode 2 leaves the address out of the parity, so that a sector can be moved.
  if (mode === 2) raw.fill(0, ADDRESS, SUBHEADER);
  putParity(raw, P_PARITY, 43, 1, 43);
  putParity(raw, Q_PARITY, 26, 43, 44);
  raw.set(header, ADDRESS);
}
