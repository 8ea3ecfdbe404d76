import { readAdxHeader } from '@crikit/adx';
import { openAix, openAixLayers, readAixHeader, writeAix } from '@crikit/aix';
import type { FormatHandler } from '../format.js';
import { toAdxOptions } from './adx-handler.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openAudio: openAix,
  openContainer: openAixLayers,
  async encode(pcm, sink, request) {
    const { original, spool, keepChannelOrder } = request;
    const firstLayer = original && (await openAixLayers(original.source)).entries[0].source;
    const layerChannels = original ? (await readAixHeader(original.source)).layerChannels : undefined;
    const options = toAdxOptions(request, firstLayer ? await readAdxHeader(firstLayer) : undefined);
    await writeAix(pcm, sink, { ...options, layerChannels, keepChannelOrder, spool });
  },
  comparedDetails: { layers: 'layer count' },
  regions: async (source) => [leadingRegion('cri_aix', (await import('@crikit/parsers/debug/cri_aix')).CriAix, source)],
};
