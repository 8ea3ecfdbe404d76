import {
  type AdxHeader,
  decryptAdx,
  encryptAdx,
  openAdx,
  readAdxHeader,
  recoverAdxKeyFromPlain,
  recoverAdxKeys,
} from '@crikit/adx';
import type { AdxEncodeOptions } from '@crikit/adx-encoder';
import { type ByteSource, hex } from '@crikit/core';
import type { EncodeRequest, FormatHandler } from '../format.js';
import { toKeyFinding } from './key-findings.js';
import { leadingRegion } from './regions.js';

const SECTOR_BYTES = 0x800;
const SFA_AUDIO_OFFSET = 0x120;

/** The ADX encoder's options for a request, and the header of the original if there is one. */
export function toAdxOptions(request: EncodeRequest, like: AdxHeader | undefined): AdxEncodeOptions {
  const { effort, cutoff, key, cipher, subkey, offload, signal, onProgress, onNote, onWarning } = request;
  const sfa = request.extension === 'sfa' || undefined;
  return {
    effort,
    like,
    version: request.adxVersion,
    encoding: request.adxEncoding,
    cutoff,
    sfa,
    key,
    cipher,
    subkey,
    offload,
    signal,
    onProgress,
    onNote,
    onWarning,
  };
}

async function verifyLoop(source: ByteSource): Promise<string[]> {
  const { loop, audioOffset, blockBytes, bitsPerSample, channels } = await readAdxHeader(source);
  if (!loop) return [];
  const frameSamples = Math.floor(((blockBytes - 2) * 8) / bitsPerSample);
  const byteOf = (frame: number): number => audioOffset + frame * blockBytes * channels;
  const [startByte, endByte] = [
    byteOf(Math.floor(loop.start / frameSamples)),
    byteOf(Math.ceil(loop.end / frameSamples)),
  ];
  const faults: string[] = [];
  if (loop.start % frameSamples !== 0)
    faults.push(`the loop starts at sample ${loop.start}, inside a frame of ${frameSamples}`);
  if (loop.startByte !== startByte)
    faults.push(`the loop's start byte is ${hex(loop.startByte)}, but its first sample is at ${hex(startByte)}`);
  // Some encoders round the end up to a pair of frames, or down to the frame that holds it.
  if (Math.abs(loop.endByte - endByte) > blockBytes * channels) {
    faults.push(`the loop's end byte is ${hex(loop.endByte)}, but its last sample ends at ${hex(endByte)}`);
  }
  if (startByte % SECTOR_BYTES !== 0 && audioOffset !== SFA_AUDIO_OFFSET) {
    faults.push(
      `the loop is off its sector: it starts at byte ${hex(startByte)}, not at a multiple of 0x800, and some players then do not loop`,
    );
  }
  return faults;
}

export const handler: FormatHandler = {
  openAudio: openAdx,
  async encode(pcm, sink, request) {
    const { writeAdx } = await import('@crikit/adx-encoder');
    const like = request.original ? await readAdxHeader(request.original.source) : undefined;
    const { version, encoding, cutoff, cipher, audioOffset } = await writeAdx(pcm, sink, toAdxOptions(request, like));
    const form = `version ${version}, encoding ${encoding}, cut-off ${cutoff}, ${cipher ? `cipher ${cipher}` : 'no cipher'}`;
    if (like) request.onNote?.(`encoded like the original: ${form}, audio at ${hex(audioOffset)}`);
  },
  encrypt: encryptAdx,
  decrypt: decryptAdx,
  recoverKeys: async (sources, search) => (await recoverAdxKeys(sources, search)).map(toKeyFinding),
  recoverKeyFromPlain: async (source, plain, options) =>
    toKeyFinding(await recoverAdxKeyFromPlain(source, plain, options)),
  verify: verifyLoop,
  comparedDetails: {
    version: 'header version',
    encoding: 'encoding',
    cutoff: 'cut-off',
    blockBytes: 'block size',
    bitsPerSample: 'bit depth',
    sfa: 'SFA form',
  },
  async compare(source, original, options) {
    const [header, before] = [await readAdxHeader(source), await readAdxHeader(original)];
    if (!header.cipher || header.cipher !== before.cipher) return [];
    const findings = await recoverAdxKeys([source, original], options);
    const isKeyKnown = findings.some(({ verdict }) => verdict === 'settled' || verdict === 'several');
    return findings.length > 1 && isKeyKnown ? ['it is encrypted with another key than the original'] : [];
  },
  regions: async (source) => [leadingRegion('cri_adx', (await import('@crikit/parsers/debug/cri_adx')).CriAdx, source)],
};
