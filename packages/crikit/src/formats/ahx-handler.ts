import { decryptAhx, encryptAhx, openAhx, recoverAhxKeys, writeAhx } from '@crikit/ahx';
import { CrikitError } from '@crikit/core';
import type { EncoderSettings, FormatHandler } from '../format.js';
import { toKeyFinding } from './key-findings.js';
import { leadingRegion } from './regions.js';

/** An original that is mostly silence averages less than speech needs, so it is not followed below this. */
const LOWEST_INHERITED_BITS_PER_SAMPLE = 2;

function checkCipher({ cipher }: EncoderSettings): void {
  if (cipher === 9) throw new CrikitError('argument', 'the format has only cipher 8', { format: 'ahx' });
}

export const handler: FormatHandler = {
  openAudio: openAhx,
  maxChannels: 1,
  async encode(pcm, sink, request) {
    checkCipher(request);
    const like = request.original && (await openAhx(request.original.source));
    const inherited = like
      ? Math.max(like.bitRate / like.sampleRate, LOWEST_INHERITED_BITS_PER_SAMPLE / 1000) * pcm.sampleRate
      : undefined;
    const bitRate = request.bitRate ?? inherited;
    await writeAhx(pcm, sink, { ...request, bitRate, type: like?.header.type });
    if (like)
      request.onNote?.(
        `encoded like the original: ${Math.round(bitRate ?? 0)} kbit/s, ${request.key === undefined ? 'no cipher' : 'cipher 8'}`,
      );
  },
  async encrypt(source, sink, options) {
    checkCipher(options);
    await encryptAhx(source, sink, options);
  },
  decrypt: decryptAhx,
  recoverKeys: async (sources, search) => (await recoverAhxKeys(sources, search)).map(toKeyFinding),
  comparedDetails: { type: 'type' },
  regions: async (source) => [leadingRegion('cri_ahx', (await import('@crikit/parsers/debug/cri_ahx')).CriAhx, source)],
};
