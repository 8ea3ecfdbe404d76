import { expect, test } from '@jest/globals';
import { decodeAdx } from '@crikit/adx';
import { measureLoudness } from '@crikit/analysis';
import { toPcmSource } from '@crikit/core';
import { apply } from 'crikit';
import { adxOf, afsOf, encoded, folderOf, sound } from './files.js';

const scaled = (pcm, decibels) => ({ ...pcm, samples: pcm.samples.map((value) => value * 10 ** (decibels / 20)) });
const measured = async (adx) => measureLoudness(toPcmSource(await decodeAdx(adx)));

async function encodedWith(pcm, options) {
  const said = [];
  const file = await encoded(pcm, {
    ...options,
    onNote: (note) => said.push(note),
    onWarning: ({ message }) => said.push(`warning: ${message}`),
  });
  return { ...(await measured(file)), said: said.join('\n') };
}

test.each([
  ['louder', sound(40_000, 1, 2), -14],
  ['quieter, in stereo and at another rate', scaled(sound(60_000, 2, 2, 32_000), -24), -6],
])(
  "match brings a sound that is %s to the original's loudness, and without it a note tells",
  async (_name, pcm, level) => {
    const like = await adxOf(scaled(sound(40_000), level));
    const { loudness, said } = await encodedWith(pcm, { like, volume: 'match' });
    expect(Math.abs(loudness - (await measured(like)).loudness)).toBeLessThan(0.1);
    expect(said).not.toMatch(/warning/);
    expect((await encodedWith(pcm, { like })).said).toMatch(/\d+ LU (louder|quieter) than the original/);
  },
);

test('match stops short of clipping, and says so', async () => {
  const pcm = scaled(sound(40_000, 1, 2), -30);
  for (let at = 0; at < 400; at++) pcm.samples[9000 + at] = 9000 * Math.sin((Math.PI * at) / 400);
  const { peak, said } = await encodedWith(pcm, { like: await adxOf(sound(40_000)), volume: 'match' });
  expect([peak > 0.9 && peak < 0.99, said]).toEqual([true, expect.stringMatching(/warning: it stays .* LU quieter/)]);
});

test('a fixed gain is exact, warns if it clips, and needs no original as match does', async () => {
  const [plain, cut] = await Promise.all([undefined, -3].map((volume) => encodedWith(sound(40_000), { volume })));
  expect(cut.loudness - plain.loudness).toBeCloseTo(-3, 1);
  expect((await encodedWith(sound(40_000), { volume: 20 })).said).toMatch(/^warning: a gain of 20 dB clips/);
  await expect(encoded(sound(), { volume: 'match' })).rejects.toThrow('no original');
});

test('a file that is stored without encoding gets the note too, and one of much the same loudness none', async () => {
  const archive = await afsOf({ 'a.adx': adxOf(sound(40_000)), 'b.adx': adxOf(sound(40_000)) });
  const changes = folderOf({ 'a.adx': adxOf(scaled(sound(40_000), -9)), 'b.adx': adxOf(scaled(sound(40_000), -3)) });
  const notes = [];
  await apply(archive, changes, { onNote: (note) => notes.push(note) });
  expect(notes).toEqual(['a.adx: the new audio is 9 LU quieter than the original']);
});
