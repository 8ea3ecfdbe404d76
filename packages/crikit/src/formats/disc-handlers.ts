import type { ByteSource, Container } from '@crikit/core';
import { openCvm, openGameCube, openIso, openSheet } from '@crikit/disc';
import { checkDisc, descriptorOffsetOf, isRawSector, movedFiles } from '@crikit/disc/internal';
import type { FormatHandler, Region } from '../format.js';
import { leadingRegion } from './regions.js';

const common: FormatHandler = {
  check: async ({ opened }, options) => (options.isRebuilt ? [] : checkDisc(opened as Container, options)),
  compare: (disc, original) => movedFiles(disc.opened as Container, original.opened as Container),
};

const sheet: FormatHandler = {
  ...common,
  openContainer: (source, options) =>
    openSheet(source, { ...options, findSibling: options.findSibling ?? (() => Promise.resolve(null)) }),
};

async function isoRegions(source: ByteSource): Promise<Region[]> {
  const [head, { IsoVolume }] = [await source.read(0, 12), await import('@crikit/parsers/debug/iso_volume')];
  if (!isRawSector(head)) return [leadingRegion('iso_volume', IsoVolume, source)];
  return [
    { name: 'cd_sector', type: (await import('@crikit/parsers/debug/cd_sector')).CdSector, offset: 0, size: 2352 },
    {
      name: 'descriptor',
      type: IsoVolume.Descriptor as Region['type'],
      offset: (await descriptorOffsetOf(head, source)) ?? 0,
      size: 2048,
    },
  ];
}

export const handlers = {
  iso: { ...common, openContainer: openIso, regions: isoRegions },
  cue: sheet,
  gdi: sheet,
  gcm: {
    ...common,
    openContainer: openGameCube,
    regions: async (source) => [
      leadingRegion('gamecube_disc', (await import('@crikit/parsers/debug/gamecube_disc')).GamecubeDisc, source),
    ],
  },
  cvm: {
    ...common,
    openContainer: openCvm,
    regions: async (source) => [
      leadingRegion('cri_cvm', (await import('@crikit/parsers/debug/cri_cvm')).CriCvm, source),
    ],
  },
} satisfies Record<string, FormatHandler>;
