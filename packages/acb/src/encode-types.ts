import { CriAcb } from '@crikit/parsers/cri_acb';
import type { Slot } from './bank.js';

/** The encode types of consoles' own codecs. */
const FOREIGN_CODECS: Partial<Record<number, string>> = {
  4: 'Wii ADPCM',
  5: 'DS ADPCM',
  7: 'VAG',
  8: 'ATRAC3',
  9: '3DS ADPCM',
  10: 'VAG',
  11: 'ATRAC9',
  12: 'XMA',
  13: 'Wii U ADPCM',
  18: 'ATRAC9',
  19: 'AAC',
  24: 'Switch Opus',
};

export const HCA_MX: number = CriAcb.EncodeType.HCA_MX;
/** The types that each codec may have, the usual one first. Type 1 is AHX or a second ADX: sources differ. */
export const OWN_TYPES = { adx: [0, 3, 1], hca: [2, HCA_MX] };

export const isHcaMx = ({ rows }: Slot): boolean => rows.some((row) => row.integer('EncodeType') === HCA_MX);

/** The codec that a wave's rows name, if crikit does not have it. */
export function foreignCodecOf({ rows }: Slot): string | undefined {
  const type = rows.at(-1)?.integer('EncodeType') ?? 0;
  const isOwn = OWN_TYPES.adx.includes(type) || OWN_TYPES.hca.includes(type);
  return isOwn ? undefined : (FOREIGN_CODECS[type] ?? `encode type ${type}`);
}
