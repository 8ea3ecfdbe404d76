import type { Container } from '@crikit/core';
import { openSfd, packSfd } from '@crikit/sfd';
import { checkSfd, compareOpenedSfd } from '@crikit/sfd/internal';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openContainer: openSfd,
  pack: packSfd,
  check: ({ opened }, options) => checkSfd(opened as Container, options),
  comparedDetails: {
    sofdecVersion: 'Sofdec version',
    muxer: "muxer's name",
    packSize: 'pack size',
    muxRate: 'mux rate',
  },
  compare: (movie, original) => compareOpenedSfd(movie.opened as Container, original.opened as Container),
  regions: async (source) => [
    leadingRegion('cri_sofdec', (await import('@crikit/parsers/debug/cri_sofdec')).CriSofdec, source),
  ],
};
