// The corpus gives no samples for the waveforms of banks or for most HCA files. They are compared with vgmstream's where
// that is on the PATH, and everywhere with the digests of samples that passed that comparison.
import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { effectiveKeyCode } from '@crikit/core';
import { decodeWav } from '@crikit/wav';
import type { Audio, Pcm, TreeNode } from 'crikit';
import { hasProgram, runProgram } from '../host/programs.js';
import { largestDifference, sha256 } from './samples.js';

/** HCA is a floating-point codec, and decoders round at different places. */
const HCA_TOLERANCE = 2;
const DIGESTS_PATH = new URL('sample-digests.json', import.meta.url);

const digests = JSON.parse(readFileSync(DIGESTS_PATH, 'utf8')) as Partial<Record<string, string>>;
const hasVgmstream = hasProgram('vgmstream-cli');
const isRecording = process.argv.includes('--record');
const counts = { live: 0, recorded: 0, neither: 0 };

/** vgmstream gets the bytes as they are stored, and decrypts them itself. */
async function decodeWithVgmstream(node: TreeNode, { format, cipher }: Audio, key = ''): Promise<Int16Array> {
  const folder = mkdtempSync(join(tmpdir(), 'crikit-conformance-'));
  const [input, output] = [join(folder, `in.${format}`), join(folder, 'out.wav')];
  try {
    writeFileSync(input, await node.source.read(0, node.source.size));
    const code = cipher === null ? null : effectiveKeyCode(key, node.subkey ?? 0);
    if (code !== null) writeFileSync(`${input}key`, Buffer.from(code.toString(16).padStart(16, '0'), 'hex'));
    runProgram('vgmstream-cli', ['-i', '-W', '1', '-o', output, input]);
    return (await decodeWav(readFileSync(output))).samples;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Throws unless a sound has vgmstream's samples. `name` is its name among the digests. */
export async function checkLikeVgmstream(
  name: string,
  node: TreeNode,
  audio: Audio,
  { samples }: Pcm,
  key?: string,
): Promise<void> {
  const digest = sha256(samples).slice(0, 16);
  if (hasVgmstream) {
    const worst = largestDifference(samples, await decodeWithVgmstream(node, audio, key));
    assert.ok(
      worst <= (audio.format === 'hca' ? HCA_TOLERANCE : 0),
      `${name} is off vgmstream's samples by up to ${worst}`,
    );
    counts.live++;
    if (isRecording) digests[name] = digest;
  }
  if (digests[name] !== undefined) {
    assert.equal(digest, digests[name], `${name} has other samples than those that were compared with vgmstream's`);
    counts.recorded++;
  } else if (!hasVgmstream) counts.neither++;
}

/** Says what was compared, and with `--record` keeps the digests. */
export function finishComparing(): void {
  if (isRecording) writeFileSync(DIGESTS_PATH, `${JSON.stringify(digests, null, 2)}\n`);
  console.log(
    `samples that the corpus lacks: ${counts.live} sounds compared with vgmstream, ${counts.recorded} with digests, ${counts.neither} skipped`,
  );
  if (counts.neither > 0 && process.env.CRIKIT_NO_SKIPS) process.exitCode = 1;
}
