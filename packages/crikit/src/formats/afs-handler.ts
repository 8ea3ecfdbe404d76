import { openAfs, packAfs } from '@crikit/afs';
import { checkAfs } from '@crikit/afs/internal';
import { hex } from '@crikit/core';
import type { DebugType } from '@crikit/parsers/runtime';
import type { FormatHandler } from '../format.js';
import { findOverlaps } from './overlaps.js';
import { leadingRegion, REGION_BYTES } from './regions.js';

const SECTOR_BYTES = 0x800;

export const handler: FormatHandler = {
  openContainer: openAfs,
  pack: packAfs,
  check: async ({ source, opened }) => [...(await checkAfs(source)), ...findOverlaps(opened)],
  comparedDetails: { nameTable: "name table's pointer" },
  compare({ opened }, original) {
    const [now, before] = [Number(opened.details.alignment), Number(original.opened.details.alignment)];
    return now < Math.min(before, SECTOR_BYTES)
      ? [`entries are aligned to ${hex(now)}, where the original has ${hex(before)}`]
      : [];
  },
  async regions(source) {
    const { CriAfs } = await import('@crikit/parsers/debug/cri_afs');
    const regions = [leadingRegion('cri_afs', CriAfs, source)];
    const archive = source.size > REGION_BYTES ? await openAfs(source).catch(() => null) : null;
    const offset = archive?.details.nameTableOffset;
    if (archive && typeof offset === 'number') {
      const count = Math.min(archive.entries.length, Math.floor(REGION_BYTES / 48));
      regions.push({
        name: 'name_table',
        type: CriAfs.NameTable as DebugType,
        offset,
        size: 48 * count,
        params: [count],
      });
    }
    return regions;
  },
};
