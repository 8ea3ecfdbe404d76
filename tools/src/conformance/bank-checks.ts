import assert from 'node:assert/strict';
import { sameBytes, toSource } from '@crikit/core';
import { encodeWav } from '@crikit/wav';
import { type ByteSource, collectBytes, openTree, readPcm, replace, type TreeNode, verify } from 'crikit';
import { openPath } from 'crikit/node';
import { snrDb, synthesize } from '../synthetic/signals.js';
import type { Expectation } from './expectations.js';

const [SAMPLE_COUNT, LOOP] = [40_000, { start: 4096, end: 40_000 }];
/** Far below any codec's, and far above what a wrong key or a shift gives. */
const LEAST_SNR = 10;

async function checkOne(bank: TreeNode, target: TreeNode, key: string | undefined): Promise<void> {
  const { channels, sampleRate } = await target.audio({ key });
  const samples = synthesize(SAMPLE_COUNT, channels);
  const wav = await encodeWav({ channels, sampleRate, samples, loop: LOOP });
  const companions = new Map<string, ByteSource>();
  const writeCompanion = (name: string, source: ByteSource): Promise<void> =>
    Promise.resolve(void companions.set(name.toLowerCase(), source));
  const bytes = await collectBytes((sink) =>
    replace(bank, target.path, wav, sink, { key, effort: 'fast', writeCompanion }),
  );
  const edited = openTree(toSource(bytes), {
    name: bank.name,
    findSibling: async (name) => companions.get(name.toLowerCase()) ?? (await bank.place.findSibling?.(name)) ?? null,
  });

  const [before, after] = [await bank.children(), await edited.children()];
  assert.deepEqual(...([after, before].map((nodes) => nodes.map(({ name }) => name)) as [string[], string[]]));
  for (const [at, node] of before.entries())
    assert.equal(await sameBytes(node.source, after[at].source), node !== target, node.name);
  const pcm = await readPcm(await after[before.indexOf(target)].audio({ key }));
  assert.deepEqual(pcm.loop, LOOP);
  assert.ok(snrDb(samples, pcm.samples.subarray(0, samples.length)) > LEAST_SNR);
  const faults = (await verify(edited, { key })).filter(
    ({ severity, message }) => severity === 'error' || message.includes('stale'),
  );
  assert.deepEqual(faults, []);
}

/** Throws unless a looping sound can take the place of a bank's first and last, with all else as it was and nothing stale. */
export async function checkReplacing(path: string, { key }: Expectation): Promise<void> {
  const bank = openPath(path);
  const sounds = (await bank.children()).filter(({ entry }) => !entry?.isHead);
  for (const target of new Set([...sounds.slice(0, 1), ...sounds.slice(-1)])) await checkOne(bank, target, key);
}
