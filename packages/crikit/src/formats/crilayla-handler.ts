import { CrikitError } from '@crikit/core';
import { copyWithProgress } from '@crikit/core/internal';
import { packCrilayla } from '@crikit/cpk';
import { openCrilayla } from '@crikit/cpk/internal';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openContainer: openCrilayla,
  async pack({ entries }, sink, options) {
    const source = entries.length === 1 ? entries[0].source : null;
    if (!source)
      throw new CrikitError('argument', `a CRILAYLA file holds one file, and the folder has ${entries.length}`);
    await copyWithProgress(await packCrilayla(source, options), sink, { signal: options.signal });
  },
  regions: async (source) => [
    leadingRegion('cri_crilayla', (await import('@crikit/parsers/debug/cri_crilayla')).CriCrilayla, source),
  ],
};
