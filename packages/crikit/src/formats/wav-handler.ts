import { openWav, writeImaWav, writeWav } from '@crikit/wav';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openAudio: openWav,
  async formOf(source) {
    const { channels, sampleRate, loop, details } = await openWav(source);
    const { codec, bitsPerSample, blockBytes } = details;
    return { channels, sampleRate, loops: loop !== null, codec, bitsPerSample, blockBytes };
  },
  async encode(pcm, sink, request) {
    const { like } = request;
    if (like && like.string('codec') !== 'ima_adpcm') {
      for (const option of ['effort', 'blockSize'] as const)
        if (request[option]) request.reportUnused(option, 'the original is not ADPCM');
      request.onNote?.('the original is not ADPCM, so the output is 16-bit PCM');
      return writeWav(pcm, sink, request);
    }
    const [blockBytes, channels] = [like?.integer('blockBytes'), like?.integer('channels', 1)];
    const sizeOfOriginal = blockBytes && channels && (blockBytes / channels) * pcm.channels;
    await writeImaWav(pcm, sink, { ...request, blockSize: request.blockSize ?? sizeOfOriginal });
  },
  comparedDetails: { codec: 'codec', bitsPerSample: 'bit depth', blockBytes: 'block size' },
  regions: async (source) => [
    leadingRegion('riff_wave', (await import('@crikit/parsers/debug/riff_wave')).RiffWave, source),
  ],
};
