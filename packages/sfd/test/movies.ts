import { encodeAdx } from '@crikit/adx-encoder';
import { collectBytes, SettingsReader } from '@crikit/core';
import { CriSofdec } from '@crikit/parsers/cri_sofdec';
import { KaitaiStream } from '@crikit/parsers/runtime';
import { openSfd, packSfd } from '@crikit/sfd';
import { bytesOf, OPEN_GROUP, synthesize, syntheticVideo } from '@crikit/testing';

export const sound = (length, channels = 2, sampleRate = 44100) => ({
  channels,
  sampleRate,
  samples: synthesize(length, channels),
});
export const sfa = (...shape) => encodeAdx(sound(...shape), { sfa: true, effort: 'fast' });
export const video = syntheticVideo({ groups: [OPEN_GROUP, OPEN_GROUP] });
export const parse = (file) => new CriSofdec(new KaitaiStream(file));
export const packetsOf = (file, id) =>
  parse(file)
    .stream.units.filter(({ code }) => code === id)
    .map(({ packet }) => packet);
export const stampsOf = (file, id) =>
  packetsOf(file, id).flatMap(({ header }) =>
    header.presentation ? [[header.presentation.ticks, header.decoding?.ticks]] : [],
  );
export const streamsOf = async (file) =>
  Object.fromEntries(
    await Promise.all((await openSfd(file)).entries.map(async ({ id, source }) => [id, await bytesOf(source)])),
  );
export const replace = async (file, index, content, options) =>
  collectBytes(async (sink) => (await openSfd(file)).replace(index, content, sink, options));

export async function repack(file, edit = (entries) => entries) {
  const movie = await openSfd(file);
  const layout = JSON.parse(JSON.stringify(await movie.layout()));
  const entries = movie.entries.map(({ source }, at) => ({
    source,
    fileName: 'file',
    settings: new SettingsReader(layout.entries[at], 'entry'),
  }));
  return collectBytes((sink) =>
    packSfd({ settings: new SettingsReader(layout.settings, 'settings'), entries: edit(entries) }, sink),
  );
}
