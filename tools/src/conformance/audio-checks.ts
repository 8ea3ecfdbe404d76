import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type CrikitError, openAudio, type Pcm, readPcm, type TreeNode } from 'crikit';
import { snrDb } from '../synthetic/signals.js';
import type { Expectation } from './expectations.js';
import { largestDifference, sha256 } from './samples.js';
import { checkLikeVgmstream } from './vgmstream.js';

function checkExcerpt(pcm: Pcm, { file, start, tolerance }: NonNullable<Expectation['excerpt']>, corpus: string): void {
  const expected = new Int16Array(new Uint8Array(readFileSync(join(corpus, file))).buffer);
  const actual = pcm.samples.subarray(start * pcm.channels, start * pcm.channels + expected.length);
  assert.equal(actual.length, expected.length, 'the excerpt runs past the audio');
  const worst = largestDifference(actual, expected);
  assert.ok(worst <= tolerance, `samples are off by up to ${worst}, where ${tolerance} is allowed`);
}

/** What CRI's encoder made must decode as close to its source as it does in vgmstream. */
async function checkSnr(pcm: Pcm, source: string, expected: number): Promise<void> {
  const { samples, loop } = await readPcm(await openAudio(readFileSync(source)));
  // The encoder puts silence in front to align a loop.
  const lead = pcm.loop ? (pcm.loop.start - (loop?.start ?? 0)) * pcm.channels : 0;
  const length = Math.min(samples.length, pcm.samples.length - lead);
  const found = snrDb(samples.subarray(0, length), pcm.samples.subarray(lead, lead + length));
  assert.ok(Math.abs(found - expected) <= 0.02, `its signal-to-noise ratio is ${found.toFixed(2)} dB, not ${expected}`);
}

/** Decodes a sound and throws unless it is as expected. */
export async function checkAudio(node: TreeNode, expected: Expectation, corpus: string): Promise<void> {
  const warnings: CrikitError[] = [];
  const audio = await node.audio({ key: expected.key, onWarning: (warning) => warnings.push(warning) });
  const pcm = await readPcm(audio);
  const { sampleCount = 0, extraSamples = 0 } = expected;
  if (expected.truncated) {
    assert.ok(pcm.sampleCount > 0, 'nothing was decoded');
    assert.ok(
      warnings.some(({ message }) => message.includes('cut short')),
      'there was no warning that the file is cut short',
    );
    return;
  }
  assert.deepEqual([pcm.channels, pcm.sampleRate], [expected.channels, expected.sampleRate]);
  assert.ok(
    pcm.sampleCount >= sampleCount && pcm.sampleCount <= sampleCount + extraSamples,
    `${pcm.sampleCount} samples, not ${sampleCount}`,
  );
  if (expected.loop !== undefined) assert.deepEqual(pcm.loop, expected.loop);
  if (expected.pcmSha256)
    assert.equal(sha256(pcm.samples.subarray(0, sampleCount * pcm.channels)), expected.pcmSha256, 'the samples differ');
  if (expected.excerpt) checkExcerpt(pcm, expected.excerpt, corpus);
  if (expected.source && expected.snr) await checkSnr(pcm, join(corpus, expected.source), expected.snr);
  if (audio.format === 'hca' && !expected.excerpt)
    await checkLikeVgmstream(expected.file, node, audio, pcm, expected.key);
}
