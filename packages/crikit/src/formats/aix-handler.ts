import { openAix, openAixLayers, readAixHeader, writeAix } from '@crikit/aix';
import { checkAix } from '@crikit/aix/internal';
import type { SettingsReader } from '@crikit/core';
import type { FormatHandler } from '../format.js';
import { adxFormOf, toAdxOptions } from './adx-handler.js';
import { leadingRegion } from './regions.js';

function countsIn(form: SettingsReader | null, field: string): number[] | undefined {
  const counts = form?.values[field];
  if (
    !form ||
    (Array.isArray(counts) && counts.length > 0 && counts.every((count) => Number.isSafeInteger(count) && count >= 0))
  )
    return counts as number[] | undefined;
  throw form.invalid(field, 'a list of whole numbers');
}

export const handler: FormatHandler = {
  openAudio: openAix,
  openContainer: openAixLayers,
  async formOf(source) {
    const { channels, sampleRate, loop } = await openAix(source);
    const { layerChannels, segments } = await readAixHeader(source);
    const layer = await adxFormOf((await openAixLayers(source)).entries[0].source ?? source);
    return {
      ...layer,
      channels,
      sampleRate,
      loops: loop !== null,
      layerChannels,
      segments: segments.map(({ sampleCount }) => sampleCount),
    };
  },
  async encode(pcm, sink, request) {
    const [layerChannels, segments] = [countsIn(request.like, 'layerChannels'), countsIn(request.like, 'segments')];
    await writeAix(pcm, sink, { ...(await toAdxOptions(request)), layerChannels, segments });
  },
  check: ({ source }) => checkAix(source),
  comparedDetails: { layers: 'layer count (rule AIX 3)', segments: 'segment count (rule AIX 5)' },
  regions: async (source) => [leadingRegion('cri_aix', (await import('@crikit/parsers/debug/cri_aix')).CriAix, source)],
};
