import { CriHca } from '@crikit/parsers/cri_hca';
import { KaitaiStream } from '@crikit/parsers/runtime';

export const audio = (samples, channels = 1, loop = null) => ({ channels, sampleRate: 44100, samples, loop });

/** A file as the generated parser reads it, with the fields of its chunks together. */
export function parse(file) {
  const { prefix, header, frames } = new CriHca(new KaitaiStream(file));
  const find = (field) => header.chunks.find((chunk) => chunk[field] !== undefined)?.[field];
  return { prefix, frames, format: find('format'), coding: find('coding'), loop: find('loop'), cipher: find('cipher') };
}
