import { formatAdxKey } from '@crikit/adx-crypto';
import { decryptAhx, encryptAhx, openAhx, recoverAhxKeys, writeAhx } from '@crikit/ahx';
import { checkAhx, fittingAhxKey } from '@crikit/ahx/internal';
import type { FormatHandler } from '../format.js';
import { toKeyFinding } from './key-findings.js';
import { leadingRegion } from './regions.js';

/** An original that is mostly silence averages less than speech needs, so it is not followed below this. */
const LOWEST_INHERITED_BITS_PER_SAMPLE = 2;

export const handler: FormatHandler = {
  openAudio: openAhx,
  async formOf(source) {
    const { sampleRate, cipher, bitRate, header } = await openAhx(source);
    return {
      channels: 1,
      sampleRate,
      loops: false,
      cipher: cipher ?? undefined,
      type: header.type,
      bitsPerSecond: Math.floor(1000 * bitRate),
    };
  },
  async encode(pcm, sink, request) {
    const { like } = request;
    const bitsPerSample = like && (like.integer('bitsPerSecond') ?? 0) / (like.integer('sampleRate', 1) ?? 1);
    const inherited =
      bitsPerSample === null
        ? undefined
        : (Math.max(bitsPerSample, LOWEST_INHERITED_BITS_PER_SAMPLE) * pcm.sampleRate) / 1000;
    const bitRate = request.bitRate ?? inherited;
    await writeAhx(pcm, sink, { ...request, bitRate, type: like?.choice('type', [0x10, 0x11] as const) });
    if (like)
      request.onNote?.(
        `encoded like the original: ${Math.round(bitRate ?? 0)} kbit/s, ${request.key === undefined ? 'no cipher' : 'cipher 8'}`,
      );
  },
  encrypt: encryptAhx,
  decrypt: decryptAhx,
  keyFiles: ['ahxkey', 'adxkey'],
  async fitKey(source, options) {
    const key = await fittingAhxKey(source, options);
    return key ? formatAdxKey(key) : undefined;
  },
  check: ({ source }) => checkAhx(source),
  recoverKeys: async (files, search) =>
    (
      await recoverAhxKeys(
        files.map(({ source }) => source),
        search,
      )
    ).map(toKeyFinding),
  comparedDetails: { type: 'type' },
  regions: async (source) => [leadingRegion('cri_ahx', (await import('@crikit/parsers/debug/cri_ahx')).CriAhx, source)],
};
