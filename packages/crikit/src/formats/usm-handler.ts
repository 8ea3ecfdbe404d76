import type { Container } from '@crikit/core';
import { decryptUsm, encryptUsm, openUsm, packUsm } from '@crikit/usm';
import { checkUsm, compareUsm, tablesOf } from '@crikit/usm/internal';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openContainer: openUsm,
  pack: packUsm,
  encrypt: encryptUsm,
  decrypt: (source, sink, options) =>
    decryptUsm(source, sink, { ...options, keys: options.key === undefined ? [] : [options.key] }),
  check: ({ opened }, options) => checkUsm(opened as Container, options),
  comparedDetails: { maskKey: "mask's key" },
  compare: (movie, original) => compareUsm(movie.opened as Container, original.opened as Container),
  regions: async (source) => [leadingRegion('cri_usm', (await import('@crikit/parsers/debug/cri_usm')).CriUsm, source)],
  tables: tablesOf,
};
