import { expect, test } from '@jest/globals';
import { bytesOf, corpusBytes, corpusPath, describeWithCorpus, expectSameBytes } from '@crikit/testing';
import { openAudio, openContainer, recoverKeys } from 'crikit';
import { folderWith } from './folder.js';

/** Replaces one entry, checks that no other changed, and gives that entry before and after. */
async function replaced(file: string, entry: string, index: number, wav: string) {
  const { bytes } = folderWith().succeed(['replace', corpusPath(file), entry, corpusPath(wav), '-o', '-']);
  const [before, after] = await Promise.all(
    [corpusBytes(file), bytes].map(async (container) =>
      Promise.all(
        (await openContainer(container)).entries.map(async ({ source }) =>
          source ? bytesOf(source) : new Uint8Array(),
        ),
      ),
    ),
  );
  expect(after).toHaveLength(before.length);
  for (const [at, content] of after.entries()) if (at !== index) expectSameBytes(content, before[at]);
  return [before[index], after[index]];
}

describeWithCorpus('replacing with a WAV', () => {
  test('keeps an entry under its key, with none given', async () => {
    const [before, after] = await replaced('made/quirks.afs', '1', 1, 'pcm/music_b.wav');
    expect(after.length).not.toBe(before.length);
    expect((await recoverKeys([after])).keys[0]).toEqual((await recoverKeys([before])).keys[0]);
    expect((await openAudio(after)).cipher).toBe((await openAudio(before)).cipher);
  });

  test("gives a movie an SFA in its stream's form", async () => {
    const { entries } = await openContainer(corpusBytes('made/movie_v2_ac3.sfd'));
    const index = entries.findIndex(({ name }) => /c0/i.test(name ?? ''));
    const [, after] = await replaced('made/movie_v2_ac3.sfd', '0xC0', index, 'pcm/speech_cc0.wav');
    expect(await openAudio(after)).toMatchObject({ channels: 2, sampleRate: 44100, details: { sfa: true } });
  });
});
