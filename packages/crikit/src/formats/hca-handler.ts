import { CrikitError } from '@crikit/core';
import { decryptHca, encryptHca, openHca } from '@crikit/hca';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openAudio: openHca,
  async encrypt(source, sink, options) {
    if (options.cipher)
      throw new CrikitError('argument', `cipher ${options.cipher} is for ADX; a key here always means cipher 56`, {
        format: 'hca',
      });
    await encryptHca(source, sink, options);
  },
  decrypt: decryptHca,
  comparedDetails: { version: 'version' },
  regions: async (source) => [leadingRegion('cri_hca', (await import('@crikit/parsers/debug/cri_hca')).CriHca, source)],
};
