import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { readPcm } from '@crikit/core';
import { describeWithPrograms, expectSameSamples, ffmpeg, snrDb, synthesize, temporaryFolder } from '@crikit/testing';
import { decodeWav, openWav } from '@crikit/wav';
import { collectBytes, decode } from 'crikit';
import { mixChannels } from '../src/encoding/channel-mixer.js';
import { encoded } from './files.js';

/** A different sound in each channel. */
function channelsOf(count) {
  const planes = Array.from({ length: count }, (_plane, channel) => synthesize(4000, 1, channel + 1));
  return Int16Array.from({ length: 4000 * count }, (_sample, at) => planes[at % count][Math.floor(at / count)]);
}

test('six channels keep their places through decode and encode', async () => {
  const aix = await encoded({ channels: 6, sampleRate: 48000, samples: channelsOf(6) }, { format: 'aix' });
  const wavOf = (file) => collectBytes((sink) => decode(file, sink));
  const again = await encoded(await wavOf(aix), { like: aix });
  const [first, second] = await Promise.all([aix, again].map(async (file) => decodeWav(await wavOf(file))));
  expect(snrDb(first.samples, second.samples)).toBeGreaterThan(25);
});

describeWithPrograms(['ffmpeg'], "mixing follows a WAV's channel mask as FFmpeg does", () => {
  const layouts = {
    '2.1': 3,
    '3.0': 3,
    '4.0': 4,
    quad: 4,
    '3.1': 4,
    '5.0': 5,
    '5.1': 6,
    '5.1(side)': 6,
    '6.1': 7,
    '7.1': 8,
  };
  test.each(Object.entries(layouts).flatMap(([layout, count]) => [1, 2].map((to) => [layout, to, count])))(
    '%s to %i',
    async (layout, to, count) => {
      const [raw, wav] = ['raw', 'in.wav'].map((name) => join(temporaryFolder(), name));
      writeFileSync(raw, channelsOf(count));
      const made = ffmpeg(
        '-f',
        's16le',
        '-channel_layout',
        layout,
        '-ar',
        '48000',
        '-ac',
        `${count}`,
        '-i',
        raw,
        '-f',
        'wav',
        '-',
      );
      writeFileSync(wav, made);
      const theirs = new Int16Array(ffmpeg('-i', wav, '-ac', `${to}`, '-f', 's16le', '-').buffer);
      expectSameSamples((await readPcm(mixChannels(await openWav(made), to))).samples, theirs, 2);
    },
  );
});
