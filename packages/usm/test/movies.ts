import { encodeAdx } from '@crikit/adx-encoder';
import { collectBytes, toSource } from '@crikit/core';
import { bytesOf, OPEN_GROUP, synthesize, syntheticVideo } from '@crikit/testing';
import { openUsm, writeUsm } from '@crikit/usm';

export const sound = (length = 9000, seed = 1, channels = 2, sampleRate = 22050) => ({
  channels,
  sampleRate,
  samples: synthesize(length, channels, seed),
});
export const adxOf = (...shape) => encodeAdx(sound(...shape), { effort: 'fast' });
export const videoOf = (groups = 2, shape = {}) => syntheticVideo({ groups: Array(groups).fill(OPEN_GROUP), ...shape });
export const usmOf = (streams, options = {}) => collectBytes((sink) => writeUsm(streams, sink, options));

export const SRT = '1\n00:00:00,100 --> 00:00:00,200\nGrüße\nzwei Zeilen\n\n2\n00:00:00,250 --> 00:00:00,300\n42\n\n';

export async function streamOf(movie, id, options = {}) {
  return bytesOf((await openUsm(movie, options)).entries.find((entry) => entry.id === id).source);
}

export async function replaced(movie, id, content, options = {}) {
  const container = await openUsm(movie, options);
  const { index } = container.entries.find((entry) => entry.id === id);
  return bytesOf((await container.edit(new Map([[index, toSource(content)]]), options)).source);
}
