import { openAud, writeAud } from '@crikit/westwood';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openAudio: openAud,
  async encode(pcm, sink, request) {
    const like = request.original && (await openAud(request.original.source)).header;
    const [codec, headerBytes] = [request.audCodec ?? like?.codec, request.audHeader ?? like?.headerBytes];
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
