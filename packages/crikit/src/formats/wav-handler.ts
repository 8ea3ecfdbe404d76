import { openWav, writeImaWav, writeWav } from '@crikit/wav';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openAudio: openWav,
  async encode(pcm, sink, request) {
    const like = request.original?.audio;
    if (like && like.details.codec !== 'ima_adpcm') {
      request.onNote?.('the original is not ADPCM, so the output is 16-bit PCM');
      return writeWav(pcm, sink, request);
    }
    const sizeOfOriginal = like && (Number(like.details.blockBytes) / like.channels) * pcm.channels;
    await writeImaWav(pcm, sink, { ...request, blockSize: request.blockSize ?? sizeOfOriginal });
  },
  comparedDetails: { codec: 'codec', bitsPerSample: 'bit depth', blockBytes: 'block size' },
  regions: async (source) => [
    leadingRegion('riff_wave', (await import('@crikit/parsers/debug/riff_wave')).RiffWave, source),
  ],
};
