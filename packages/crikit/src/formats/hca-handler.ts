import { spoolInMemory } from '@crikit/core';
import { decryptHca, encryptHca, type HcaSettings, openHca, readHcaSettings, recoverHcaKeys } from '@crikit/hca';
import { fittingHcaKey, hasPlainFrames, isPrefetchHead, joinedHca, setKeylessCipher } from '@crikit/hca/internal';
import type { EncodeRequest, FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

/** The encoder checks them. */
const settingsOf = (form: EncodeRequest['like']): HcaSettings | undefined =>
  form?.object('settings')?.values as HcaSettings | undefined;

export const handler: FormatHandler = {
  openAudio: openHca,
  async formOf(source) {
    const [{ channels, sampleRate, loop }, settings] = [await openHca(source), await readHcaSettings(source)];
    const cipher = settings.cipher === 56 && !settings.isOnlyMarked ? 56 : undefined;
    return { channels, sampleRate, loops: loop !== null, cipher, settings };
  },
  async encode(pcm, sink, request) {
    const { writeHca } = await import('@crikit/hca-encoder');
    const { version, frameBytes, cipher } = await writeHca(pcm, sink, {
      ...request,
      like: settingsOf(request.like),
      version: request.hcaVersion,
      cipher: request.cipher as 0 | 1 | 56 | undefined,
      offload: request.hcaThreads?.offload,
      piecesInFlight: request.hcaThreads && 2 * request.hcaThreads.count,
    });
    if (request.like)
      request.onNote?.(
        `encoded like the original: version ${version}, frames of ${frameBytes} bytes, cipher ${cipher}`,
      );
  },
  encrypt: encryptHca,
  decrypt: decryptHca,
  async withKeylessCipher(source, like, { cipher, spool = spoolInMemory, signal }) {
    const wanted = cipher ?? settingsOf(like)?.cipher ?? 0;
    if ((await readHcaSettings(source)).cipher === wanted) return source;
    return spool((sink) => setKeylessCipher(source, sink, wanted, { signal }));
  },
  keyFiles: ['hcakey'],
  needsKey: async (source) => {
    const isPlain = await hasPlainFrames(source);
    return isPlain === null ? null : !isPlain;
  },
  fitKey: fittingHcaKey,
  recoverKeys: (files, search) =>
    recoverHcaKeys(
      files.map(({ source, subkey }) => ({ input: source, subkey })),
      search,
    ),
  sequel: joinedHca,
  isHead: isPrefetchHead,
  comparedDetails: { version: 'version' },
  regions: async (source) => [leadingRegion('cri_hca', (await import('@crikit/parsers/debug/cri_hca')).CriHca, source)],
};
