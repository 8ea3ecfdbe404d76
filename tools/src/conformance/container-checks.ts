import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { toSource } from '@crikit/core';
import {
  type ByteSource,
  collectBytes,
  type Container,
  type Entry,
  pack,
  planExtraction,
  readPcm,
  type TreeNode,
} from 'crikit';
import { companionsOf, ownerBeside } from 'crikit/internal';
import { openPath } from 'crikit/node';
import type { Expectation } from './expectations.js';
import { sha256 } from './samples.js';
import { checkLikeVgmstream } from './vgmstream.js';

const hashOf = async (source: ByteSource): Promise<string> => sha256(await source.read(0, source.size));

/** Throws unless extracting a container and packing the result gives the same bytes, in its companions too. */
export async function checkRepack(node: TreeNode): Promise<void> {
  const files = new Map<string, ByteSource>();
  for (const { name, write } of (await planExtraction(node)).files)
    files.set(name, toSource(await collectBytes(write)));
  const companions: string[] = [];
  const writeCompanion = async (_name: string, source: ByteSource): Promise<void> =>
    void companions.push(await hashOf(source));
  const packed = await collectBytes((sink) =>
    pack({ names: [...files.keys()], open: (name) => files.get(name) ?? null }, sink, { writeCompanion }),
  );
  const originals = await Promise.all([node.source, ...(await companionsOf(node))].map(hashOf));
  assert.deepEqual([sha256(packed), ...companions], originals, 'packing what was extracted gives other bytes');
}

async function checkFiles({ entries }: Container, { entries: expected, damaged }: Expectation): Promise<void> {
  const found = [];
  for (const { id, name, source, damage } of entries)
    if (source && !damage) found.push({ id: Number(id), path: name, sha256: (await hashOf(source)).slice(0, 16) });
  assert.deepEqual(found, expected);
  assert.equal(entries.find(({ damage }) => damage)?.name, damaged);
}

/** The corpus marks each cue of a cut-off head with `[pre]`. */
function corpusName({ name, details }: Entry): string | undefined {
  return name
    ?.split('; ')
    .map((cue) => (details?.prefetch ? `${cue} [pre]` : cue))
    .join('; ');
}

/** The entries of the ACB beside an AWB, from which vgmstream takes the names of its waves. */
async function entriesOfOwner(path: string): Promise<readonly Entry[]> {
  const owner = await ownerBeside(openPath(path));
  return owner ? (await openPath(join(dirname(path), owner)).container()).entries : [];
}

async function checkWaveforms(path: string, bank: TreeNode, { file, key, waveforms = [] }: Expectation): Promise<void> {
  const found = [];
  const named = new Map<string, Entry>();
  for (const entry of waveforms.some(({ name }) => name) ? await entriesOfOwner(path) : [])
    if (entry.source) named.set(await hashOf(entry.source), entry);
  for (const node of await bank.children()) {
    const audio = await node.audio({ key });
    const pcm = await readPcm(audio);
    const { channels, sampleRate, sampleCount, loop } = pcm;
    const entry = named.get(await hashOf(node.source)) ?? node.entry;
    const name = entry && corpusName(entry);
    const isLoopListed: boolean = 'loop' in (waveforms.at(found.length) ?? {});
    found.push({ ...(name && { name }), channels, sampleRate, sampleCount, ...(isLoopListed && { loop }) });
    await checkLikeVgmstream(`${file}/${node.indexes[0]}`, node, audio, pcm, key);
  }
  assert.deepEqual(found, waveforms);
}

/** Opens a container and throws unless its entries are as expected. */
export async function checkContainer(
  path: string,
  node: TreeNode,
  expected: Expectation,
  corpus: string,
): Promise<void> {
  if (expected.entries) return checkFiles(await node.container(), expected);
  if (expected.waveforms) return checkWaveforms(path, node, expected);
  const { entries } = await node.container();
  const hashes = await Promise.all(entries.map(async (entry) => entry.source && (await hashOf(entry.source))));
  if (expected.unpacked) assert.deepEqual(hashes, [sha256(readFileSync(join(corpus, expected.unpacked)))]);
  else if (expected.entrySha256)
    assert.deepEqual(
      hashes.map((hash) => hash?.slice(0, 16) ?? null),
      expected.entrySha256,
    );
  else {
    // The subtitles of each language are given a second time, as text.
    const streams = entries.filter(({ extension }) => extension !== 'srt');
    const found = streams.map(({ id = '', index }) => [id.startsWith('0x') ? id.toLowerCase() : id, hashes[index]]);
    assert.deepEqual(Object.fromEntries(found), expected.streamSha256);
  }
}
