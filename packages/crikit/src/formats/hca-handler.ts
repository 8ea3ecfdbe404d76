import { CrikitError } from '@crikit/core';
import { keyCodesOf } from '@crikit/core/internal';
import { decryptHca, encryptHca, openHca } from '@crikit/hca';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openAudio: openHca,
  async encrypt(source, sink, options) {
    if (options.cipher === 8 || options.cipher === 9)
      throw new CrikitError('argument', `cipher ${options.cipher} is for ADX; a key here always means cipher 56`, {
        format: 'hca',
      });
    await encryptHca(source, sink, options);
  },
  decrypt: decryptHca,
  keyFiles: ['hcakey'],
  async fitKey(source, { key = '', subkey }) {
    let failure: unknown;
    for (const code of keyCodesOf(key).length > 0 ? keyCodesOf(key) : [key]) {
      try {
        await (await openHca(source, { key: code, subkey })).chunks({ end: 1 })[Symbol.asyncIterator]().next();
        return String(code);
      } catch (error) {
        failure ??= error;
      }
    }
    throw failure;
  },
  comparedDetails: { version: 'version' },
  regions: async (source) => [leadingRegion('cri_hca', (await import('@crikit/parsers/debug/cri_hca')).CriHca, source)],
};
