import { openAud, writeAud } from '@crikit/westwood';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openAudio: openAud,
  async formOf(source) {
    const { channels, sampleRate, header } = await openAud(source);
    return { channels, sampleRate, loops: false, codec: header.codec, headerBytes: header.headerBytes };
  },
  async encode(pcm, sink, request) {
    const { like } = request;
    const codec = request.audCodec ?? like?.choice('codec', ['ima', 'westwood'] as const);
    const headerBytes = request.audHeader ?? like?.choice('headerBytes', [8, 12] as const);
    if (codec === 'westwood' && request.effort) request.reportUnused('effort', "Westwood's own codec has only one");
    await writeAud(pcm, sink, { ...request, codec, headerBytes });
    if (like)
      request.onNote?.(
        `encoded like the original: the ${codec ?? ''} codec, under a header of ${headerBytes ?? 0} bytes`,
      );
  },
  comparedDetails: { codec: 'codec', headerBytes: "header's size" },
  regions: async (source) => [
    leadingRegion('westwood_aud', (await import('@crikit/parsers/debug/westwood_aud')).WestwoodAud, source),
  ],
};
