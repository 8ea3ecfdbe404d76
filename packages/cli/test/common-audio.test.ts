import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { decodeAdx, readAdxHeader } from '@crikit/adx';
import { encodeAdx } from '@crikit/adx-encoder';
import { createAfs } from '@crikit/afs';
import { describeWithPrograms, ffmpeg, readAfsAsPlayer, snrDb, workspacePath } from '@crikit/testing';
import { folderWith, sound, wavOf } from './folder.js';

describeWithPrograms(['ffmpeg'], 'audio as users have it', () => {
  test('goes into a game with its length and its loop tags, with no FFmpeg at hand', async () => {
    const extensions = ['flac', 'mp3', 'ogg', 'opus', 'aiff'];
    const data = await encodeAdx(sound(999));
    const { cwd, run, read } = folderWith({
      'a.afs': await createAfs(extensions.map((name) => ({ name: `${name}.adx`, data }))),
      'in.wav': await wavOf(44_100),
      'mod/.keep': '',
    });
    for (const name of extensions) {
      // Opus counts at 48 kHz.
      const [start, length] = name === 'opus' ? [9600, 24_000] : [8820, 22_050];
      const tags = [
        '-metadata',
        `LOOPSTART=${start}`,
        '-metadata',
        `LOOPLENGTH=${length}`,
        ...(name === 'aiff' ? ['-write_id3v2', '1'] : []),
      ];
      ffmpeg('-i', join(cwd, 'in.wav'), '-b:a', '256k', ...tags, join(cwd, `mod/${name}.${name}`));
    }
    expect(run('apply a.afs mod -o b.afs', undefined, { PATH: '' }).status).toBe(0);
    for (const entry of readAfsAsPlayer(read('b.afs'))) {
      const { loop, samples } = await decodeAdx(entry);
      const shift = loop.start - 8820;
      expect([loop.end - loop.start, shift]).toEqual([22_050, 12]);
      expect(snrDb(sound(44_100).samples, samples.subarray(2 * shift))).toBeGreaterThan(12);
    }
  });

  test('--loop auto finds the loop of a rip after MP3, and refuses a sound that has none', async () => {
    const theme = readFileSync(workspacePath('samples/theme.adx'));
    const { cwd, succeed, run, names } = folderWith({ 'theme.adx': theme });
    succeed('decode theme.adx --loops 2 --fade 4 -o rip.wav');
    ffmpeg('-i', join(cwd, 'rip.wav'), join(cwd, 'rip.mp3'));
    const { bytes, stderr } = succeed('encode rip.mp3 --loop auto --effort fast -o -');
    const [found, real] = await Promise.all([bytes, theme].map(async (file) => (await readAdxHeader(file)).loop));
    expect([found.end - found.start, stderr]).toEqual([
      real.end - real.start,
      expect.stringMatching(/found the loop \d+:\d+ .* seam is \d+ dB/),
    ]);
    expect(run('encode theme.adx --loop auto -o no.adx')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/no loop was found/),
    });
    expect(names()).not.toContain('no.adx');
  });
});

test('--volume takes a gain in decibels, and no bare number', async () => {
  const { succeed, run } = folderWith({ 'a.wav': await wavOf() });
  const { samples } = await decodeAdx(succeed('encode a.wav --volume -6.02dB -o -').bytes);
  expect(
    snrDb(
      sound().samples.map((value) => value / 2),
      samples,
    ),
  ).toBeGreaterThan(25);
  expect(run('encode a.wav --volume 2 -o -').status).toBe(2);
});
