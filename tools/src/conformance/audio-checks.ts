import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ByteSource, type CrikitError, openAudio, type Pcm, readPcm } from 'crikit';
import type { Expectation } from './expectations.js';

export const sha256 = (bytes: NodeJS.ArrayBufferView): string => createHash('sha256').update(bytes).digest('hex');

function checkExcerpt(pcm: Pcm, { file, start, tolerance }: NonNullable<Expectation['excerpt']>, corpus: string): void {
  const expected = new Int16Array(new Uint8Array(readFileSync(join(corpus, file))).buffer);
  const actual = pcm.samples.subarray(start * pcm.channels, start * pcm.channels + expected.length);
  assert.equal(actual.length, expected.length, 'the excerpt runs past the audio');
  const worst = expected.reduce((most, sample, at) => Math.max(most, Math.abs(sample - actual[at])), 0);
  assert.ok(worst <= tolerance, `samples are off by up to ${worst}, where ${tolerance} is allowed`);
}

/** Decodes a sound and throws unless it is as expected. */
export async function checkAudio(source: ByteSource, expected: Expectation, corpus: string): Promise<void> {
  const warnings: CrikitError[] = [];
  const pcm = await readPcm(
    await openAudio(source, { key: expected.key, onWarning: (warning) => warnings.push(warning) }),
  );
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
}
