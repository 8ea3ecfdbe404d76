import { compareSfd, openSfd, packSfd, verifySfd } from '@crikit/sfd';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openContainer: openSfd,
  pack: packSfd,
  verify: verifySfd,
  comparedDetails: {
    sofdecVersion: 'Sofdec version',
    muxer: "muxer's name",
    packSize: 'pack size',
    muxRate: 'mux rate',
  },
  compare: compareSfd,
  regions: async (source) => [
    leadingRegion('cri_sofdec', (await import('@crikit/parsers/debug/cri_sofdec')).CriSofdec, source),
  ],
};
