import {
  type AdxHeader,
  decryptAdx,
  encryptAdx,
  openAdx,
  readAdxHeader,
  recoverAdxKeyFromPlain,
  recoverAdxKeys,
} from '@crikit/adx';
import { cipherOfKey, formatAdxKey } from '@crikit/adx-crypto';
import type { AdxEncodeOptions } from '@crikit/adx-encoder';
import { checkAdx, checkAdxKey, decodeShortAdx, fittingAdxKey, openAdxChain, withHeader } from '@crikit/adx/internal';
import {
  type ByteSource,
  CrikitError,
  type Entry,
  hex,
  type JsonObject,
  latin1,
  type SettingsReader,
  sliceSource,
  toBase64,
  viewOf,
} from '@crikit/core';
import type { EncodeRequest, FormatHandler } from '../format.js';
import { toKeyFinding } from './key-findings.js';
import { leadingRegion } from './regions.js';

const COPYRIGHT = '(c)CRI';

/** A form holds the header without its padding, so that reading it back is checked as a file's is. */
export async function adxFormOf(source: ByteSource): Promise<JsonObject> {
  const { channels, sampleRate, loop, cipher, audioOffset } = await readAdxHeader(source);
  const bytes = await source.read(0, audioOffset - COPYRIGHT.length);
  const header = toBase64(bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1));
  return { channels, sampleRate, loops: loop !== null, cipher: cipher ?? undefined, header };
}

function headerOf(form: SettingsReader): Promise<AdxHeader> {
  const start = form.base64Bytes('header');
  const size = start && start.length >= 4 ? viewOf(start).getUint16(2) + 4 : 0;
  if (!start || size < start.length + COPYRIGHT.length) throw form.invalid('header', 'the start of an ADX');
  const bytes = new Uint8Array(size);
  bytes.set(start);
  bytes.set(latin1(COPYRIGHT), size - COPYRIGHT.length);
  return readAdxHeader(bytes);
}

/** The ADX encoder's options for a request. */
export async function toAdxOptions(request: EncodeRequest): Promise<AdxEncodeOptions> {
  const like = request.like ? await headerOf(request.like) : undefined;
  return {
    ...request,
    like,
    cipher: request.cipher as 8 | 9 | undefined,
    version: request.adxVersion,
    encoding: request.adxEncoding,
    sfa: request.extension === 'sfa',
  };
}

export const handler: FormatHandler = {
  openAudio: openAdx,
  decodeShort: decodeShortAdx,
  async openContainer(source) {
    const chain = await openAdxChain(source);
    return chain.entries.length > 1 ? chain : undefined;
  },
  async sequel(source) {
    const [first, second] = (await openAdxChain(source)).entries as (Entry | undefined)[];
    return second ? sliceSource(source, first?.source?.size ?? 0) : null;
  },
  formOf: adxFormOf,
  async encode(pcm, sink, request) {
    const { writeAdx } = await import('@crikit/adx-encoder');
    const { version, encoding, cutoff, cipher, audioOffset } = await writeAdx(pcm, sink, await toAdxOptions(request));
    if (request.subkey && cipher === 8 && !request.like) request.reportUnused('subkey', 'cipher 8 has no subkey');
    const form = `version ${version}, encoding ${encoding}, cut-off ${cutoff}, ${cipher ? `cipher ${cipher}` : 'no cipher'}`;
    if (request.like)
      request.onNote?.(`encoded like the original: ${form}${pcm.loop ? '' : `, audio at ${hex(audioOffset)}`}`);
  },
  async mend(source, { onNote }) {
    const { header, sampleCount } = await openAdx(source);
    if (header.sampleCount > 0 || sampleCount === 0) return source;
    onNote?.(`its header counted no samples, and now counts the ${sampleCount} that it has`);
    return withHeader(source, header, { sampleCount });
  },
  encrypt(source, sink, options) {
    const cipher = options.cipher as 8 | 9 | undefined;
    if (options.subkey && (cipher ?? cipherOfKey(options.key)) === 8)
      options.onWarning?.(
        new CrikitError('argument', 'cipher 8 has no subkey', { hint: { code: 'unused-option', option: 'subkey' } }),
      );
    return encryptAdx(source, sink, { ...options, cipher });
  },
  decrypt: decryptAdx,
  keyFiles: ['adxkey'],
  async fitKey(source, options) {
    const key = await fittingAdxKey(source, options);
    return key ? formatAdxKey(key) : undefined;
  },
  checkKey: checkAdxKey,
  recoverKeys: async (files, search) =>
    (
      await recoverAdxKeys(
        files.map(({ source }) => source),
        search,
      )
    ).map(toKeyFinding),
  recoverKeyFromPlain: async (source, plain, options) =>
    toKeyFinding(await recoverAdxKeyFromPlain(source, plain, options)),
  check: ({ source }) => checkAdx(source),
  comparedDetails: {
    version: 'header version',
    encoding: 'encoding',
    cutoff: 'cut-off',
    blockBytes: 'block size',
    bitsPerSample: 'bit depth',
  },
  regions: async (source) => [leadingRegion('cri_adx', (await import('@crikit/parsers/debug/cri_adx')).CriAdx, source)],
};
