import { alignUp, type AudioInfo, latin1, viewOf } from '@crikit/core';
import type { HcaSettings } from '@crikit/hca';
import { seal, VERSIONS } from '@crikit/hca/internal';
import type { HcaLayout } from './hca-layout.js';

/** The size of CRI's header without a loop or a comment. It has room for every other chunk. */
const USUAL_HEADER_BYTES = 96;
const HEADER_ALIGNMENT = 32;
const CHECKSUM_BYTES = 2;

const u16 = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];
const u32 = (value: number): number[] => [...u16(value >>> 16), ...u16(value)];

function f32(value: number): number[] {
  const bytes = new Uint8Array(4);
  viewOf(bytes).setFloat32(0, value);
  return [...bytes];
}

function codingChunk(settings: HcaSettings): [string, number[]] {
  const { frameBytes, fillsNoise, tracks, channelConfig, bands, baseBands, stereoBands, bandsPerGroup } = settings;
  const common = [...u16(frameBytes), fillsNoise && settings.version === '3.0' ? 0 : 1, 15];
  if (!settings.chunks.includes('dec'))
    return ['comp', [...common, tracks, channelConfig, bands, baseBands, stereoBands, bandsPerGroup, 0, 0]];
  const [lastBaseBand, stereoType] = stereoBands > 0 ? [baseBands - 1, 1] : [0, 0];
  return ['dec\0', [...common, bands - 1, lastBaseBand, (tracks << 4) | (channelConfig & 15), stereoType]];
}

/** A header up to the end of its last chunk. Decoders look for the chunks in this order only. */
function chunkBytes(sampleRate: number, settings: HcaSettings, layout: HcaLayout): number[] {
  const { version, channels, chunks, cipher, usesHearingThreshold, volume, commentHex, masksTags } = settings;
  const { headerBytes, frameCount, delaySamples, paddingSamples, loop } = layout;
  const bytes: number[] = [];
  const add = (tag: string, fields: number[]): void => {
    bytes.push(...latin1(tag).map((letter) => (masksTags && letter > 0 ? letter | 0x80 : letter)), ...fields);
  };

  add('HCA\0', [...u16(VERSIONS[version as keyof typeof VERSIONS]), ...u16(headerBytes)]);
  add('fmt\0', [
    ...u32((channels << 24) | sampleRate),
    ...u32(frameCount),
    ...u16(delaySamples),
    ...u16(paddingSamples),
  ]);
  add(...codingChunk(settings));
  // Without the chunk, only version 1 uses the threshold.
  if (chunks.includes('ath') || usesHearingThreshold !== version.startsWith('1.'))
    add('ath\0', u16(Number(usesHearingThreshold)));
  if (loop)
    add('loop', [
      ...u32(loop.firstFrame),
      ...u32(loop.lastFrame),
      ...u16(loop.samplesBefore),
      ...u16(loop.samplesAfter),
    ]);
  if (chunks.includes('ciph') || cipher !== 0) add('ciph', u16(cipher));
  if (volume !== null) add('rva\0', f32(volume));
  if (commentHex !== null) {
    const comment = (commentHex.match(/../g) ?? []).map((pair) => parseInt(pair, 16));
    add('comm', [comment.length, ...comment]);
  }
  if (chunks.includes('pad')) add('pad\0', []);
  return bytes;
}

/** The size that a header has before a loop is aligned: the original's if all fits in that, and otherwise CRI's. */
export function smallestHeaderBytes({ sampleRate, loop }: AudioInfo, settings: HcaSettings): number {
  const { headerBytes, commentHex } = settings;
  const blank = { headerBytes: 0, frameCount: 0, delaySamples: 0, paddingSamples: 0, loop: null };
  const needed = chunkBytes(sampleRate, settings, blank).length + CHECKSUM_BYTES;
  if (!loop && headerBytes !== null && headerBytes >= needed) return headerBytes;
  return alignUp(USUAL_HEADER_BYTES + (commentHex?.length ?? 0) / 2, HEADER_ALIGNMENT);
}

/** The bytes of a header, up to where its frames start. */
export function headerBytes({ sampleRate }: AudioInfo, settings: HcaSettings, layout: HcaLayout): Uint8Array {
  const bytes = new Uint8Array(layout.headerBytes);
  bytes.set(chunkBytes(sampleRate, settings, layout));
  seal(bytes);
  return bytes;
}
