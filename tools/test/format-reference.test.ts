import { describe, expect, it } from '@jest/globals';
import { createAfs } from '@crikit/afs';
import { collectBytes, encode, type FieldNode, inspect, mux } from 'crikit';
import { type Ksy, type KsyType, readSchema } from '../src/generator/ksy.js';
import { synthesize } from '../src/synthetic/signals.js';
import { syntheticAwb } from '../src/synthetic/bank.js';
import { syntheticHca } from '../src/synthetic/hca.js';
import { OPEN_GROUP, syntheticVideo } from '../src/synthetic/video.js';
import { placeFields, resolveType } from '../src/generator/field-layout.js';

/** For each field that the reference places: its name, that offset, and the offset at which the parser read it. */
function offsetsIn(nodes: FieldNode[], type: KsyType, schema: Ksy): [string, number, number][] {
  const placed = placeFields(type, schema);
  const base = nodes.find(({ name }) => name === type.seq?.[0].id)?.offset ?? 0;
  return nodes.flatMap(({ name, offset, isList, children }) => {
    const { field = type.instances?.[name], startBit } = placed.find(({ field: { id } }) => id === name) ?? {};
    const inner = typeof field?.type === 'string' ? resolveType(field.type, schema) : undefined;
    const groups =
      !inner || !children ? [] : isList ? children(0, 4).map((item) => item.children?.() ?? []) : [children()];
    const below = groups.flatMap((group) => (inner ? offsetsIn(group, inner.type, inner.owner) : []));
    return startBit === undefined || offset === null ? below : [[name, startBit >> 3, offset - base], ...below];
  });
}

const sound = { channels: 2, sampleRate: 22050, samples: synthesize(700, 2), loop: { start: 64, end: 600 } };
const encoded = (format: string): Promise<Uint8Array> => collectBytes((sink) => encode(sound, sink, { format }));
const video = [syntheticVideo({ groups: [OPEN_GROUP] })];

const FILES: Record<string, () => Promise<Uint8Array> | Uint8Array> = {
  cri_adx: () => encoded('adx'),
  cri_afs: () => createAfs([{ name: 'a', data: new Uint8Array(9) }]),
  cri_aix: () => encoded('aix'),
  cri_awb: () => syntheticAwb([syntheticHca()]),
  cri_hca: () => syntheticHca(),
  cri_sofdec: () => collectBytes(async (sink) => mux({ video, audio: [await encoded('sfa')] }, sink)),
  riff_wave: () => encoded('wav'),
  westwood_aud: () => encoded('aud'),
};

describe("the format reference's offsets", () => {
  it.each(Object.keys(FILES))('are where the parser of %s reads', async (id) => {
    const schema = readSchema(id);
    const [root] = await inspect(await FILES[id]());
    const offsets = offsetsIn(root.children?.() ?? [], schema, schema);
    expect(offsets.length).toBeGreaterThan(5);
    expect(offsets.filter(([, shown, read]) => shown !== read)).toEqual([]);
  });
});
