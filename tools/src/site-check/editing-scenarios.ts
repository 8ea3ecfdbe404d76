import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createAfs } from '@crikit/afs';
import { toSource } from '@crikit/core';
import { encodeWav } from '@crikit/wav';
import { collectBytes, encode, openAudio, type PcmInput, readPcm, verify } from 'crikit';
import { unzipSync } from 'fflate';
import { runProgram } from '../programs.js';
import { snrDb, synthesize } from '../signals.js';
import { syntheticPair } from '../synthetic-bank.js';
import { SECRET_KEY, THEME_LOOP, tone } from './fixtures.js';
import { decoded, entryBytes, type Scenario, signalToNoise } from './scenario.js';

/** Audio as FFmpeg writes it to a file, given its flags for the output. */
async function converted(pcm: PcmInput, flags: string): Promise<Uint8Array> {
  const folder = mkdtempSync(join(tmpdir(), 'crikit-site-'));
  try {
    runProgram('ffmpeg', ['-v', 'error', '-i', '-', ...flags.split(' '), join(folder, 'out')], {
      input: await encodeWav(pcm),
    });
    return readFileSync(join(folder, 'out'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function assertSound(file: Uint8Array): Promise<void> {
  const findings = await verify(file, { key: SECRET_KEY });
  assert.deepEqual(
    findings.filter(({ kind }) => kind === 'problem'),
    [],
  );
}

export const EDITING_SCENARIOS: Record<string, Scenario> = {
  async 'replaces an entry, compares the two, and downloads an archive that verifies'(playground, archive) {
    await playground.open('game.afs', archive);
    await playground.select('a_theme.adx');
    const replacement = tone(523, 3, 2);
    await playground.give('Replace…', 'new.wav', await encodeWav(replacement));
    await playground.button('After').waitFor();
    assert.deepEqual((await playground.play()).loop, { start: 0, end: replacement.sampleCount });
    const before = await playground.hear(() => playground.button('Before').click());
    assert.deepEqual(before.loop, THEME_LOOP);

    const { name, bytes } = await playground.download('Download rebuilt file');
    assert.equal(name, 'game.afs');
    await assertSound(bytes);
    const theme = await entryBytes(bytes, 1);
    assert.equal((await openAudio(theme)).format, 'adx');
    assert.ok(signalToNoise(replacement, await decoded(theme)) > 30);
    for (const index of [0, 2, 3]) assert.deepEqual(await entryBytes(bytes, index), await entryBytes(archive, index));

    await playground.button('Undo all').click();
    await playground.button('After').waitFor({ state: 'detached' });
    await playground.select('game.afs');
    assert.deepEqual((await playground.download('Save as stored')).bytes, archive);
  },

  async 'replaces a streamed sound of a bank, and downloads the bank with its AWB'(playground) {
    const data = await collectBytes((sink) => encode(tone(220, 1), sink, { format: 'hca' }));
    const { acb, awb } = await syntheticPair([{ name: 'theme', data, streaming: 2 }]);
    await playground.open('bank.awb', awb);
    await playground.open('bank.acb', acb);
    await playground.select('theme');
    const replacement = tone(523, 2);
    await playground.give('Replace…', 'new.wav', await encodeWav(replacement));
    await playground.button('After').waitFor();

    const [bank, waves] = await playground.downloads('Download rebuilt file', 2);
    assert.deepEqual([bank.name, waves.name], ['bank.acb', 'bank.awb']);
    assert.deepEqual(
      await verify(bank.bytes, { name: bank.name, findSibling: () => Promise.resolve(toSource(waves.bytes)) }),
      [],
    );
    assert.ok(signalToNoise(replacement, await decoded(await entryBytes(waves.bytes, 0))) > 30);

    await playground.button('Undo all').click();
    await playground.button('After').waitFor({ state: 'detached' });
    await playground.select('bank.awb');
    assert.deepEqual((await playground.download('Save as stored')).bytes, awb);
  },

  async 'replaces an encrypted entry with what only the browser decodes, under the same key'(playground, archive) {
    await playground.open('game.afs', archive);
    await playground.select('b_secret.adx');
    await playground.give('Replace…', 'new.mkv', await converted(tone(660, 2, 1, 48000), '-c:a flac -f matroska'));
    const { bytes } = await playground.download('Download rebuilt file');
    await assertSound(bytes);
    const secret = await entryBytes(bytes, 2);
    assert.equal((await openAudio(secret)).cipher, 8);
    assert.ok(signalToNoise(tone(660, 1.9), await decoded(secret, SECRET_KEY)) > 20);
  },

  async "takes FLAC, MP3, Vorbis and Opus with their loop tags, and recovers an HCA's key to do so"(playground) {
    const [key, sampleRate] = ['30260840980773', 48000];
    const original = { channels: 1, sampleRate, samples: synthesize(2 * sampleRate) };
    const hca = await collectBytes((sink) => encode(original, sink, { format: 'hca', key }));
    await playground.open('game.afs', await createAfs([{ name: 'bgm.hca', data: hca }]));
    for (const [at, format] of ['flac', 'mp3', 'ogg', 'opus'].entries()) {
      await playground.select('bgm.hca');
      const loop = { start: 1000 * (at + 1), end: 40_000 };
      const tags = `-metadata LOOPSTART=${loop.start} -metadata LOOPEND=${loop.end}`;
      await playground.give('Replace…', `new.${format}`, await converted(original, `${tags} -b:a 192k -f ${format}`));
      const entry = await entryBytes((await playground.download('Download rebuilt file')).bytes, 0);
      const { samples, loop: found } = await readPcm(await openAudio(entry, { key }));
      assert.deepEqual(found, loop, format);
      assert.ok(snrDb(original.samples, samples) > 10, format);
    }
  },

  async 'plays and replaces an AHX in a nested archive, resampling it'(playground, archive) {
    await playground.open('game.afs', archive);
    await playground.select('c_inner.afs');
    await playground.select('voice.ahx');
    await playground.play();
    await playground.give('Replace…', 'new.wav', await encodeWav(tone(400, 1, 2, 44100)));
    const { bytes } = await playground.download('Download rebuilt file');
    await assertSound(bytes);
    const { format, sampleRate, sampleCount } = await openAudio(await entryBytes(bytes, 3, 0));
    assert.deepEqual([format, sampleRate], ['ahx', 22050]);
    // The codec's delay adds to the one second, by less than a frame.
    assert.ok(sampleCount >= 22050 && sampleCount < 22050 + 1152, `it has ${sampleCount} samples`);
  },

  async 'drags a loop point, plays the seam, and saves and applies the loop'(playground, archive) {
    const { page } = playground;
    await playground.open('game.afs', archive);
    await playground.select('a_theme.adx');
    const handle = page.getByRole('slider', { name: 'Loop end' });
    await handle.dragTo(page.getByRole('slider', { name: 'Position' }));
    const loop = { start: THEME_LOOP.start, end: Number(await handle.getAttribute('aria-valuenow')) };
    const { sampleCount } = await openAudio(await entryBytes(archive, 1));
    assert.ok(Math.abs(loop.end / sampleCount - 0.5) < 0.01, `the end is at ${loop.end}`);

    assert.deepEqual((await playground.hear(() => playground.button('Hear the seam').click())).loop, loop);
    const wav = await playground.download('Save WAV');
    assert.deepEqual(await decoded(wav.bytes), { ...(await decoded(await entryBytes(archive, 1))), loop });
    await playground.button('Apply loop').click();
    const { bytes } = await playground.download('Download rebuilt file');
    await assertSound(bytes);
    assert.deepEqual((await openAudio(await entryBytes(bytes, 1))).loop, loop);
  },

  async 'saves everything as a ZIP'(playground, archive) {
    await playground.open('game.afs', archive);
    const files = unzipSync((await playground.download('Save everything as a ZIP')).bytes);
    assert.deepEqual(Object.keys(files), [
      '_img src=x onerror=alert(1)_',
      'a_theme.wav',
      'b_secret.wav',
      'c_inner.afs/voice.wav',
    ]);
    assert.deepEqual(await decoded(files['b_secret.wav']), await decoded(await entryBytes(archive, 2), SECRET_KEY));
    const stored = unzipSync((await playground.download('ZIP of files as stored')).bytes);
    assert.deepEqual(stored['a_theme.adx'], await entryBytes(archive, 1));
  },

  async 'refuses a wrong key, and recovers the right one'(playground, archive) {
    await playground.open('game.afs', archive);
    await playground.select('b_secret.adx');
    await playground.page.getByRole('textbox', { name: 'Key' }).fill('not the key');
    await playground.button('Use key').click();
    await playground.sees(/wrong key/i);
    await playground.button('Recover the key').click();
    await playground.play();
    const { bytes } = await playground.download('Save WAV');
    assert.deepEqual(await decoded(bytes), await decoded(await entryBytes(archive, 2), SECRET_KEY));
  },
};
