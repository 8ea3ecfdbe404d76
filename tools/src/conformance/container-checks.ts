import assert from 'node:assert/strict';
import { toSource } from '@crikit/core';
import {
  type ByteSource,
  collectBytes,
  type Entry,
  entryOptions,
  openAudio,
  openContainer,
  pack,
  planExtraction,
  readPcm,
} from 'crikit';
import { sha256 } from './audio-checks.js';
import type { Expectation } from './expectations.js';

const hashOf = async (source: ByteSource): Promise<string> => sha256(await source.read(0, source.size));

/** Throws unless extracting a container and packing the result gives the same bytes. */
export async function checkRepack(source: ByteSource): Promise<void> {
  const files = new Map<string, ByteSource>();
  for (const { name, write } of (await planExtraction(source)).files)
    files.set(name, toSource(await collectBytes(write)));
  const packed = await collectBytes((sink) =>
    pack({ names: [...files.keys()], open: (name) => files.get(name) ?? null }, sink),
  );
  assert.equal(sha256(packed), await hashOf(source), 'packing what was extracted gives other bytes');
}

/** The corpus marks each cue of a cut-off head with `[pre]`. */
function corpusName({ name, details }: Entry): string | undefined {
  return name
    ?.split('; ')
    .map((cue) => (details?.prefetch ? `${cue} [pre]` : cue))
    .join('; ');
}

/** Opens a container and throws unless its entries are as expected. */
export async function checkContainer(source: ByteSource, expected: Expectation): Promise<void> {
  const container = await openContainer(source);
  const { entries } = container;
  if (expected.waveforms) {
    const waveforms = [];
    for (const entry of entries) {
      if (!entry.source) continue;
      const audio = await openAudio(entry.source, entryOptions(container, entry, { key: expected.key }));
      const { channels, sampleRate, sampleCount } = await readPcm(audio);
      const name = corpusName(entry);
      waveforms.push({ ...(name ? { name } : {}), channels, sampleRate, sampleCount });
    }
    assert.deepEqual(waveforms, expected.waveforms);
    return;
  }

  const hashes = await Promise.all(entries.map(async (entry) => entry.source && (await hashOf(entry.source))));
  if (expected.entrySha256)
    assert.deepEqual(
      hashes.map((hash) => hash?.slice(0, 16) ?? null),
      expected.entrySha256,
    );
  else
    assert.deepEqual(
      Object.fromEntries(entries.map(({ id, index }) => [id?.toLowerCase(), hashes[index]])),
      expected.streamSha256,
    );
  await checkRepack(source);
}
