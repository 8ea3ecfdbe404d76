import { describe, expect, test } from '@jest/globals';
import { decodeAdx } from '@crikit/adx';
import { encodeAdx } from '@crikit/adx-encoder';
import { collectBytes, readPcm, readSamples, toSource } from '@crikit/core';
import { createAax, openAax, openAaxSegments, openAcx, openCsb } from '@crikit/csb';
import { checkCsb, packAcx } from '@crikit/csb/internal';
import { encodeHca } from '@crikit/hca-encoder';
import {
  bytesOf,
  corpusBytes,
  describeWithCorpus,
  expectSameBytes,
  expectSameSamples,
  patched,
  readCpkAsPlayer,
  synthesize,
  syntheticCpk,
  syntheticCsb,
  tableRows,
  utfTable,
  warningsOf,
} from '@crikit/testing';
import fc from 'fast-check';

const sound = (length, channels = 1, sampleRate = 32000) => ({
  channels,
  sampleRate,
  samples: synthesize(length, channels, length),
});
const aaxOf = (...segments) =>
  utfTable(
    'AAX',
    segments.map((data, at) => ({ data, lpflg: at })),
  );
const elementsOf = (csb) => tableRows(tableRows(csb).find(({ name }) => name === 'SOUND_ELEMENT').utf);

describe('an AAX', () => {
  test('plays its segments in turn, from any place, and loops the last', async () => {
    const segments = [await encodeAdx(sound(45, 2)), await encodeAdx(sound(700, 2))];
    const audio = await openAax(aaxOf(...segments));
    expect(audio).toMatchObject({ channels: 2, sampleCount: 745, loop: { start: 45, end: 745 } });
    const expected = (await Promise.all(segments.map((data) => decodeAdx(data)))).flatMap(({ samples }) => [
      ...samples,
    ]);
    for (const [start, end] of [
      [0, 745],
      [10, 20],
      [44, 46],
      [45, 50],
      [100, 745],
    ])
      expectSameSamples(await readSamples(audio, start, end), expected.slice(2 * start, 2 * end));
  });

  test('may hold HCA', async () => {
    const aax = await createAax([{ source: toSource(await encodeHca(sound(3000))), loops: true }]);
    expect(await readPcm(await openAax(aax))).toMatchObject({ sampleCount: 3000, loop: { start: 0, end: 3000 } });
  });

  test('is refused if its segments differ, or are no sounds', async () => {
    await expect(openAax(aaxOf(await encodeAdx(sound(64)), await encodeAdx(sound(64, 2))))).rejects.toThrow(
      /segment 1 has other channels/,
    );
    await expect(openAax(aaxOf(new Uint8Array(9)))).rejects.toThrow(/not ADX, AHX or HCA/);
  });
});

describe('a CSB', () => {
  async function bank() {
    const aax = aaxOf(await encodeAdx(sound(640)));
    const csb = syntheticCsb({ 'Synth/a': aax, 'Synth/b.aax': null }, { sfreq: 32000n, nsmpl: 640n });
    const cpk = syntheticCpk([
      { path: 'other.txt', data: Uint8Array.of(1) },
      { path: 'synth/B.aax', data: aax },
    ]);
    return {
      aax,
      csb,
      cpk,
      options: { name: 'se.csb', findSibling: async (name) => (name === 'se.cpk' ? cpk : null) },
    };
  }

  test('takes new sounds in memory and in its CPK, and states what they are', async () => {
    const { csb, options } = await bank();
    const opened = await openCsb(csb, options);
    expect(opened.entries.map(({ name }) => name)).toEqual(['Synth/a', 'Synth/b.aax', 'other.txt']);
    const sounds = [
      aaxOf(await encodeAdx(sound(99, 2))),
      aaxOf(await encodeAdx(sound(10, 1, 48000)), await encodeAdx(sound(900, 1, 48000))),
    ];
    const { source, companions } = await opened.edit(new Map(sounds.map((data, at) => [at, toSource(data)])));
    expect(elementsOf(await bytesOf(source))).toMatchObject([
      { data: sounds[0], nch: 2, sfreq: 32000, nsmpl: 99, stmflg: 0 },
      { data: new Uint8Array(), nch: 1, sfreq: 48000, nsmpl: 910, stmflg: 1 },
    ]);
    expect(readCpkAsPlayer(await bytesOf(companions.get('se.cpk'))).files.map(({ data }) => data)).toEqual([
      Uint8Array.of(1),
      sounds[1],
    ]);
    const faults = await checkCsb(source, options);
    expect(faults.map(({ fault }) => fault)).toEqual(
      [/entry 1 .* sfreq is 48000/, /nsmpl is 910/].map((text) => expect.stringMatching(text)),
    );
  });

  test('names the CPK that is missing', async () => {
    const { csb } = await bank();
    const [{ entries }, warnings] = await warningsOf((options) => openCsb(csb, { ...options, name: 'se.csb' }));
    expect([entries.length, warnings]).toEqual([
      1,
      [expect.stringMatching(/se.cpk is missing, and with it 1 streamed sound/)],
    ]);
  });
});

describe('an ACX', () => {
  const packed = (files) =>
    collectBytes((sink) =>
      packAcx({ settings: null, entries: files.map((data) => ({ source: toSource(data) })) }, sink),
    );
  function filesOf(acx) {
    const view = Buffer.from(acx);
    return Array.from({ length: view.readUInt32BE(4) }, (_file, at) => {
      const [offset, size] = [8, 12].map((field) => view.readUInt32BE(field + 8 * at));
      expect(offset % 4).toBe(0);
      return acx.slice(offset, offset + size);
    });
  }

  test('gives every file back after any edit', async () => {
    const file = fc.uint8Array({ maxLength: 40 });
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(file, fc.option(file, { freq: 2 })), { minLength: 1 }), async (plan) => {
        const acx = await packed(plan.map(([before]) => before));
        const changes = new Map(plan.flatMap(([, after], at) => (after ? [[at, toSource(after)]] : [])));
        expect(filesOf(await bytesOf((await (await openAcx(acx)).edit(changes)).source))).toEqual(
          plan.map(([before, after]) => after ?? before),
        );
      }),
    );
  });

  test('names an entry that lies outside it', async () => {
    const acx = patched(await packed([new Uint8Array(8)]), 15, [99]);
    expect((await openAcx(acx)).entries[0].damage.reason).toBe('entry 0 runs 91 bytes past the end of the archive');
  });
});

describeWithCorpus('real files', () => {
  test.each(['intro3_loop', 'stereo', 'stereo_loop'])("%s.aax is built as CRI's tool did", async (name) => {
    const original = corpusBytes(`../corpus-adx2/aax/${name}.aax`);
    const segments = (await openAaxSegments(original)).entries.map(({ source, details }) => ({
      source,
      loops: details.loops,
    }));
    expectSameBytes(await bytesOf(await createAax(segments)), original);
  });

  test("a CSB is CRI's again once a sound has been changed and put back", async () => {
    const original = corpusBytes('../corpus-adx2/csb/sys_pam.csb');
    const withFirst = async (csb, source) => (await (await openCsb(csb)).edit(new Map([[0, source]]))).source;
    const changed = await withFirst(
      original,
      await createAax([{ source: toSource(await encodeAdx(sound(999))), loops: false }]),
    );
    expect(elementsOf(await bytesOf(changed)).map(({ nsmpl }) => nsmpl)).toEqual([999, 67987]);
    expectSameBytes(await bytesOf(await withFirst(changed, (await openCsb(original)).entries[0].source)), original);
  });
});
