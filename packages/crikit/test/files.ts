import { encodeAdx } from '@crikit/adx-encoder';
import { createAfs } from '@crikit/afs';
import { toSource } from '@crikit/core';
import { bytesOf, OPEN_GROUP, synthesize, syntheticVideo } from '@crikit/testing';
import { encodeWav } from '@crikit/wav';
import { collectBytes, encode, findNode, mux } from 'crikit';

export const sound = (length = 9000, channels = 1, seed = 1, sampleRate = 22050) => ({
  channels,
  sampleRate,
  samples: synthesize(length, channels, seed),
});

export const wavOf = (...shape) => encodeWav(sound(...shape));
export const adxOf = (pcm = sound(), options = {}) => encodeAdx(pcm, { effort: 'fast', ...options });
export const encoded = (input, options) => collectBytes((sink) => encode(input, sink, options));

export const afsOf = async (files) =>
  createAfs(await Promise.all(Object.entries(files).map(async ([name, data]) => ({ name, data: await data }))));

export const movieOf = (audio, shape = {}, options = {}) =>
  collectBytes((sink) => mux({ video: [syntheticVideo({ groups: [OPEN_GROUP], ...shape })], audio }, sink, options));

/** A folder in memory. A value is a file's bytes or text, or an object for a folder. */
export function folderOf(items) {
  const contentOf = (value) =>
    typeof value === 'string'
      ? toSource(Buffer.from(value))
      : ArrayBuffer.isView(value)
        ? toSource(value)
        : folderOf(value);
  return {
    list: () =>
      Promise.all(Object.entries(items).map(async ([name, value]) => ({ name, content: contentOf(await value) }))),
  };
}

export const bytesAt = async (input, path) => bytesOf((await findNode(input, path)).source);
