import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { collectBytes, readSamples, SettingsReader, toSource } from '@crikit/core';
import { KaitaiStream } from '@crikit/parsers/runtime';
import { WestwoodAud } from '@crikit/parsers/westwood_aud';
import { WestwoodMix } from '@crikit/parsers/westwood_mix';
import {
  bytesOf,
  corpusBytes,
  corpusPath,
  decodeWithFfmpeg,
  describeWithCorpus,
  describeWithPrograms,
  expectSameBytes,
  expectSameSamples,
  patched,
  snrDb,
  synthesize,
  warningsOf,
} from '@crikit/testing';
import { decodeAud, encodeAud, isMix, mixIdsOf, openAud, openMix, packMix } from '@crikit/westwood';

const audio = (channels = 1, length = 5001) => ({ channels, sampleRate: 22050, samples: synthesize(length, channels) });

describe('AUD', () => {
  const forms = ['ima', 'westwood'].flatMap((codec) =>
    [8, 12].flatMap((headerBytes) => [1, 2].map((channels) => ({ codec, headerBytes, channels }))),
  );

  test.each(forms)('keeps its form and its length, and seeks exactly: %j', async ({ channels, ...form }) => {
    const file = await encodeAud(audio(channels), form);
    const { header, chunks } = new WestwoodAud(new KaitaiStream(file));
    expect([header.lenData, header.numChannels]).toEqual([file.length - form.headerBytes, channels]);
    expect(chunks.reduce((sum, chunk) => sum + chunk.header.lenDecoded, 0)).toBe(
      5001 * channels * (form.codec === 'ima' ? 2 : 1),
    );

    const opened = await openAud(file);
    const samples = await readSamples(opened);
    expect(opened).toMatchObject({ sampleCount: 5001, header: { ...form, channels } });
    expect(snrDb(audio(channels).samples, samples)).toBeGreaterThan(25);
    expectSameSamples(await readSamples(opened, 3000, 4001), samples.subarray(3000 * channels, 4001 * channels));
  });

  test.each([
    ['cut off', (file) => file.subarray(0, 12 + 520 + 108), 1224, 'cut short'],
    [
      'a bad marker',
      (file) => patched(file, 12 + 520 + 4, [0]),
      1024,
      'marker is 0x0000DE00, but must be 0x0000DEAF, so the audio is cut short there (at offset 0x218)',
    ],
  ])('with %s it decodes as far as it goes', async (_name, damage, length, warning) => {
    const file = await encodeAud(audio());
    const [{ samples }, warnings] = await warningsOf((options) => decodeAud(damage(file), options));
    expectSameSamples(samples, (await decodeAud(file)).samples.subarray(0, length));
    expect(warnings).toEqual([expect.stringContaining(warning)]);
  });

  test('a command that runs past its chunk is reported with its offset in the file', async () => {
    const file = await encodeAud(
      { channels: 1, sampleRate: 22050, samples: new Int16Array(128) },
      { codec: 'westwood' },
    );
    await expect(decodeAud(patched(file, 21, [0x85]))).rejects.toThrow(
      'the command 0x85 runs past its chunk (at offset 0x15)',
    );
  });

  test('a rate that it cannot hold is an error', async () => {
    await expect(encodeAud({ ...audio(), sampleRate: 96000 })).rejects.toThrow('the sample rate is 96000');
  });

  describeWithPrograms(['ffmpeg'], 'FFmpeg', () => {
    test.each([
      ['ima', 1],
      ['ima', 2],
      ['westwood', 1],
    ])('decodes %s with %i channels to our samples', async (codec, channels) => {
      const quiet = { ...audio(channels, 6000), samples: synthesize(6000, channels).map((sample) => sample / 8) };
      const file = await encodeAud(quiet, { codec, imaRounding: 'multiply' });
      expectSameSamples(decodeWithFfmpeg(file), (await decodeAud(file, { imaRounding: 'multiply' })).samples);
    });
  });
});

describe('MIX', () => {
  const files = { 'b.aud': [1, 2, 3], 'a.shp': [4], '0x80000001.bin': [5, 6] };
  const create = (settings) => {
    const entries = Object.entries(files).map(([fileName, bytes]) => ({
      source: toSource(Uint8Array.from(bytes)),
      fileName,
      settings: null,
    }));
    return collectBytes((sink) =>
      packMix({ settings: settings && new SettingsReader(settings, 'settings'), entries }, sink),
    );
  };
  const contentsOf = async (file) =>
    Object.fromEntries(
      await Promise.all(
        (await openMix(file)).entries.map(async ({ id, source }) => [id, [...(await bytesOf(source))]]),
      ),
    );

  test('names hash to the ids that tools know', () => {
    expect(mixIdsOf('local mix database.dat')).toEqual(['0x54C2D545', '0x366E051F']);
  });

  test('a new archive has its ids in signed order, as the schema reads it', async () => {
    const ids = new WestwoodMix(new KaitaiStream(await create(null))).index.entries.map(({ id }) => id | 0);
    expect(ids).toEqual([
      -0x7fffffff,
      ...['a.shp', 'b.aud'].map((name) => Number(mixIdsOf(name)[0]) | 0).sort((a, b) => a - b),
    ]);
  });

  test.each([null, { flags: 0 }, { flags: 3, keySource: '17'.repeat(80) }])(
    'replacing keeps the form %j and the other entries',
    async (settings) => {
      const file = await create(settings);
      const edited = await collectBytes(async (sink) => (await openMix(file)).replace(0, new Uint8Array(9), sink));
      expect(await isMix(edited)).toBe(true);
      expect(await contentsOf(edited)).toEqual({ ...(await contentsOf(file)), '0x80000001': Array(9).fill(0) });
      if (settings?.flags === 3)
        expectSameBytes(edited.subarray(-20), createHash('sha1').update(edited.subarray(-33, -20)).digest());
    },
  );

  test('other files are not taken for archives', async () => {
    expect(
      await Promise.all([new Uint8Array(999), new Uint8Array(999).fill(1), await encodeAud(audio())].map(isMix)),
    ).toEqual([false, false, false]);
  });

  describeWithCorpus('real archives', () => {
    test('all open, give their own bytes when an entry replaces itself, and hold AUDs that decode cleanly', async () => {
      const names = readdirSync(corpusPath('mix'));
      let sounds = 0;
      for (const file of names.map((name) => corpusBytes(`mix/${name}`))) {
        const archive = await openMix(file);
        expectSameBytes(await collectBytes((sink) => archive.replace(1, archive.entries[1].source, sink)), file);
        for (const { source } of archive.entries) {
          if (Buffer.from(await source.read(16, 4)).toString('hex') !== 'afde0000') continue;
          expect((await warningsOf((options) => decodeAud(source, options)))[1]).toEqual([]);
          sounds++;
        }
      }
      expect([names.length, sounds]).toEqual([8, 140]);
    });

    test('names come from the local database', async () => {
      expect((await openMix(corpusBytes('mix/m1_overrides.mix'))).entries.map(({ name }) => name)).toContain(
        'flame.shp',
      );
    });
  });
});
