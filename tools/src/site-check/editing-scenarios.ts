import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAfs } from '@crikit/afs';
import { toSource } from '@crikit/core';
import { encodeWav } from '@crikit/wav';
import { collectBytes, openAudio, readPcm, replace, verify } from 'crikit';
import { unzipSync } from 'fflate';
import { runProgram } from '../host/programs.js';
import { snrDb, synthesize } from '../synthetic/signals.js';
import { syntheticPair } from '../synthetic/bank.js';
import { syntheticIso } from '../synthetic/disc.js';
import { CLI_PATH } from '../host/workspace.js';
import { encoded, SAMPLE_RATE, SECRET_KEY, THEME_LOOP, tone } from './fixtures.js';
import { assertPlays, converted, decoded, entryBytes, folderWith, type Scenario, signalToNoise } from './scenario.js';

const HCA_KEY = '30260840980773';

const assertSame = (actual: Uint8Array, expected: Uint8Array): void =>
  assert.ok(Buffer.from(actual).equals(expected), 'the bytes differ');
const replaced = (
  ...[archive, entry, content, options]: [Uint8Array, number, Uint8Array, Parameters<typeof replace>[4]?]
): Promise<Uint8Array> => collectBytes((sink) => replace(archive, entry, content, sink, options));

/** It is run under the development server too, which loads the resampler in its own way. */
export const resampling: Scenario = async (playground, archive) => {
  await playground.open('game.afs', archive);
  await playground.select('c_inner.afs');
  await playground.select('voice.ahx');
  await playground.replace('new.wav', await encodeWav(tone(400, 1, 2, 44100)));
  const { format, sampleRate, sampleCount } = await openAudio(await entryBytes(await playground.save(), 3, 0));
  assert.deepEqual([format, sampleRate], ['ahx', 22050]);
  // The codec's delay adds to the one second, by less than a frame.
  assert.ok(sampleCount >= 22050 && sampleCount < 22050 + 1152, `it has ${sampleCount} samples`);
};

export const EDITING_SCENARIOS: Record<string, Scenario> = {
  'replaces an AHX in a nested archive, resampling it': resampling,

  async "changes a disc's voice and bank, visits a guide, and saves what the command writes"(playground, archive) {
    const wave = await encoded(
      { ...tone(220, 2, 1, 48000), samples: synthesize(96_000) },
      { format: 'hca', key: HCA_KEY },
    );
    const { acb, awb } = await syntheticPair([{ name: 'battle', data: wave, streaming: 2 }]);
    const disc = syntheticIso({
      'SOUND/GAME.AFS': archive,
      'SOUND/BANK.ACB': acb,
      'SOUND/BANK.AWB': awb,
      'BOOT.ELF': Buffer.from('boot'),
    });
    const [mp3, flac] = [
      await converted(tone(400, 1, 2, 44100), '-f mp3'),
      await converted(tone(523, 3, 2, 44100), '-f flac'),
    ];
    await playground.open('game.iso', disc);
    for (const name of ['SOUND', 'GAME.AFS', 'c_inner.afs', 'voice.ahx']) await playground.select(name);
    await playground.replace('voice.mp3', mp3);
    await playground.select('BANK.ACB');
    await playground.dropOn(playground.row('battle.hca'), 'battle.flac', flac);
    await playground.lists('from battle.flac');
    await playground.button('Original').waitFor();
    await playground.page.getByRole('checkbox', { name: 'Loop', exact: true }).check();
    await playground.lists('new loop');
    await playground.settles();
    await playground.type('Loop start', 20_000);
    await playground.type('Loop end', 120_000);
    await playground.page.getByRole('link', { name: 'Guides' }).click();
    await playground.page.locator('.vp-doc h1').waitFor();
    await playground.page.goBack();

    const looped = await converted(
      tone(523, 3, 2, 44100),
      '-metadata LOOPSTART=20000 -metadata LOOPEND=120000 -f flac',
    );
    const cwd = folderWith({
      'game.iso': disc,
      'mod/SOUND/GAME/c_inner/voice.mp3': mp3,
      'mod/SOUND/BANK/battle.flac': looped,
    });
    runProgram(process.execPath, [CLI_PATH, ...'apply game.iso mod -o new.iso'.split(' ')], { cwd });
    const expected = readFileSync(join(cwd, 'new.iso'));
    assertSame(await playground.save(), expected);

    await playground.button('Undo all').click();
    await playground.lists('No changes');
    await playground.select('game.iso');
    await playground.give('Replace from a folder…', 'mod', join(cwd, 'mod'));
    await playground.lists('2 changes');
    assertSame(await playground.save(), expected);
  },

  async 'compares at a key press, imitates the original each time, and undoes step by step'(playground, archive) {
    const { page } = playground;
    await playground.open('game.afs', archive);
    await playground.select('a_theme.adx');
    const [first, second] = [await encoded(tone(300, 1, 1, 22050)), await encodeWav(tone(523, 3, 2))];
    await playground.replace('first.adx', first);
    await playground.button('Verify').click();
    await playground.sees(/^Found 3 differences from the original/);
    await playground.replace('second.wav', second);
    await playground.settles();
    const expected = await replaced(archive, 1, second);
    assertPlays(await playground.play(), await decoded(await entryBytes(expected, 1)));
    await page.keyboard.press('o');
    await page.locator('[aria-pressed=true]', { hasText: 'Original' }).waitFor();
    await playground.button('Pause').click();
    await page.getByRole('slider', { name: 'Position' }).press('Home');
    assertPlays(await playground.play(), await decoded(await entryBytes(archive, 1)));
    assertSame(await playground.save(), expected);

    await page.keyboard.press('Control+z');
    await playground.lists('from first.adx');
    await playground.button('Undo the change to a_theme.adx').click();
    await playground.lists('No changes');
  },

  async 'saves the loop that is typed and heard, and encodes once however often it changes'(playground, archive) {
    const { page } = playground;
    await playground.open('game.afs', archive);
    await playground.select('a_theme.adx');
    const handle = page.getByRole('slider', { name: 'Loop end' });
    await handle.dragTo(page.getByRole('slider', { name: 'Position' }));
    await playground.lists('new loop');
    assert.ok(Math.abs(Number(await handle.getAttribute('aria-valuenow')) / (2 * SAMPLE_RATE) - 0.5) < 0.01);
    for (const end of [30_000, 41_000, 40_000]) await playground.type('Loop end', end);
    const seam = await playground.hear(() => playground.button('Hear the seam').click(), 1.5);
    const bytes = await playground.save();
    assertPlays(seam, await decoded(await entryBytes(bytes, 1)), THEME_LOOP.start);
    assertSame(
      bytes,
      await replaced(archive, 1, await entryBytes(archive, 1), { loop: { start: THEME_LOOP.start, end: 40_000 } }),
    );
    await playground.button('Zoom in').click();
    await page.getByRole('slider', { name: 'Scroll' }).waitFor();
  },

  async 'finds the loop of a rip, and matches its loudness'(playground, archive) {
    const [intro, part] = [synthesize(3 * SAMPLE_RATE, 1, 2), synthesize(12 * SAMPLE_RATE, 1, 3)];
    const rip = await encodeWav({
      channels: 1,
      sampleRate: SAMPLE_RATE,
      samples: Int16Array.from([...intro, ...part, ...part], (sample) => sample / 8),
    });
    await playground.open('game.afs', archive);
    await playground.select('a_theme.adx');
    await playground.replace('rip.wav', rip);
    await playground.button('Find the loop').click();
    await playground.lists('new loop');
    await playground.page.getByRole('checkbox', { name: "Match the original's loudness" }).check();
    await playground.lists('loudness matched');
    assertSame(await playground.save(), await replaced(archive, 1, rip, { loop: 'auto', volume: 'match' }));
  },

  async 'saves a bank with its AWB'(playground) {
    const { acb, awb } = await syntheticPair([
      { name: 'theme', data: await encoded(tone(220, 1), { format: 'hca' }), streaming: 2 },
    ]);
    await playground.open('bank.awb', awb);
    await playground.open('bank.acb', acb);
    await playground.select('theme.hca');
    await playground.replace('new.wav', await encodeWav(tone(523, 2)));
    const [bank, waves] = await playground.downloads('Save changed files', 2);
    assert.deepEqual([bank.name, waves.name], ['bank.acb', 'bank.awb']);
    assert.deepEqual(
      await verify(bank.bytes, { name: bank.name, findSibling: () => Promise.resolve(toSource(waves.bytes)) }),
      [],
    );
    assert.ok(signalToNoise(tone(523, 2), await decoded(await entryBytes(waves.bytes, 0))) > 30);
  },

  async 'exports an encrypted sound as it is, and replaces it with what only the browser decodes'(playground, archive) {
    await playground.open('game.afs', archive);
    await playground.select('b_secret.adx');
    const stored = await entryBytes(archive, 2);
    assertSame((await playground.export('A copy of this file')).bytes, stored);
    assert.deepEqual(
      await decoded((await playground.export('A decrypted copy')).bytes),
      await decoded(stored, SECRET_KEY),
    );
    await playground.replace('new.mkv', await converted(tone(660, 2, 1, 48000), '-c:a flac -f matroska'));
    const secret = await entryBytes(await playground.save(), 2);
    assert.equal((await openAudio(secret)).cipher, 8);
    assert.ok(signalToNoise(tone(660, 1.9), await decoded(secret, SECRET_KEY)) > 20);
  },

  async "takes FLAC, MP3, Vorbis and Opus with their loop tags, and recovers an HCA's key to do so"(playground) {
    const original = { channels: 1, sampleRate: 48000, samples: synthesize(96_000) };
    const hca = await encoded({ ...tone(1, 2, 1, 48000), ...original }, { format: 'hca', key: HCA_KEY });
    await playground.open('game.afs', await createAfs([{ name: 'bgm.hca', data: hca }]));
    await playground.select('bgm.hca');
    for (const [at, format] of ['flac', 'mp3', 'ogg', 'opus'].entries()) {
      const loop = { start: 1000 * (at + 1), end: 40_000 };
      const tags = `-metadata LOOPSTART=${loop.start} -metadata LOOPEND=${loop.end}`;
      await playground.replace(`new.${format}`, await converted(original, `${tags} -b:a 192k -f ${format}`));
      const { samples, loop: found } = await readPcm(
        await openAudio(await entryBytes(await playground.save(), 0), { key: HCA_KEY }),
      );
      assert.deepEqual(found, loop, format);
      assert.ok(snrDb(original.samples, samples) > 10, format);
    }
  },

  async 'exports sounds and entries, and packs the entries again'(playground, archive) {
    await playground.open('game.afs', archive);
    const sounds = unzipSync((await playground.export("The game's sounds as WAV, in a ZIP")).bytes);
    assert.deepEqual(Object.keys(sounds), ['a_theme.wav', 'b_secret.wav', 'c_inner/voice.wav']);
    assert.deepEqual(await decoded(sounds['b_secret.wav']), await decoded(await entryBytes(archive, 2), SECRET_KEY));
    const entries = unzipSync((await playground.export("The game's files in it, in a ZIP")).bytes);
    await playground.give('Add a folder', 'entries', folderWith(entries));
    await playground.sees(/^Folder\s*$/);
    assertSame((await playground.export('Packed as AFS, or as its crikit.json says')).bytes, archive);
  },

  async 'takes twenty replacements in an archive of 500 MB, and streams the result to disk'(playground) {
    const { page } = playground;
    const voices = Array.from({ length: 20 }, (_voice, at) => `v${at}.adx`);
    const [data, wav] = [await encoded(tone(220, 4)), await encodeWav(tone(523, 4))];
    const path = join(folderWith({}), 'large.afs');
    writeFileSync(
      path,
      await createAfs([
        ...voices.map((name) => ({ name, data })),
        ...Array.from({ length: 5 }, () => ({ data: new Uint8Array(1e8).fill(7) })),
      ]),
    );
    await playground.open('large.afs', path);
    let slowest = 0;
    for (const [at, name] of voices.entries()) {
      await playground.select(name);
      const started = performance.now();
      await playground.replace(`${at}.wav`, wav);
      slowest = Math.max(slowest, performance.now() - started);
    }
    console.log(`        the slowest of the twenty showed after ${slowest.toFixed(0)} ms`);

    const file = "navigator.storage.getDirectory().then((folder) => folder.getFileHandle('out', { create: true }))";
    await page.evaluate(`void (window.showSaveFilePicker = () => ${file})`);
    await playground.button('Save changed files').click();
    await playground.sees('Saved large.afs');
    const start = await page.evaluate<[number, number[]]>(
      `${file}.then((handle) => handle.getFile()).then(async (saved) => [saved.size, [...new Uint8Array(await saved.slice(0, 2e6).arrayBuffer())]])`,
    );
    assert.equal(start[0], readFileSync(path).length);
    assert.ok(signalToNoise(tone(523, 4), await decoded(await entryBytes(Uint8Array.from(start[1]), 19))) > 30);
  },
};
