// Checks crikit against the expected.json of each corpus. Usage: npm run conformance -- [FOLDER] [PATTERN] [--record]
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileSource } from '@crikit/core/node';
import { openTree } from 'crikit';
import { openPath } from 'crikit/node';
import { CORPUS_PATHS } from '../host/workspace.js';
import { checkAudio } from './audio-checks.js';
import { checkReplacing } from './bank-checks.js';
import { checkContainer, checkRepack } from './container-checks.js';
import { checkEditing, checkPlayerAccepts } from './editing-checks.js';
import type { Expectation } from './expectations.js';
import { finishComparing } from './vgmstream.js';

const [folder, pattern = ''] = process.argv.slice(2).filter((word) => word !== '--record') as (string | undefined)[];
const tally = { real: { passed: 0, failed: 0 }, made: { passed: 0, failed: 0 } };

async function check(corpus: string, expected: Expectation): Promise<void> {
  const path = join(corpus, expected.file);
  // The answers are for each file by itself, without those beside it.
  const node = openTree(fileSource(path), { subkey: expected.subkey });
  const isContainer =
    expected.entrySha256 ?? expected.streamSha256 ?? expected.waveforms ?? expected.entries ?? expected.unpacked;
  if (isContainer) await checkContainer(path, node, expected, corpus);
  else await checkAudio(node, expected, corpus);
  await checkPlayerAccepts(path, expected);
  if (!isContainer) return;
  await checkRepack(openPath(path));
  checkEditing(resolve(path), expected);
  if (expected.waveforms) await checkReplacing(path, expected);
}

for (const corpus of folder === undefined ? CORPUS_PATHS : [folder]) {
  const listing = join(corpus, 'expected.json');
  if (!existsSync(listing)) {
    console.error(`There is no ${listing}. Give a corpus folder, or set CRIKIT_CORPUS.`);
    process.exit(2);
  }
  for (const expected of JSON.parse(readFileSync(listing, 'utf8')) as Expectation[]) {
    if (!new RegExp(pattern).test(expected.file)) continue;
    // Files that were made as stand-ins are weaker evidence, so they are counted apart.
    const counts = expected.file.startsWith('made/') ? tally.made : tally.real;
    try {
      await check(corpus, expected);
      counts.passed++;
    } catch (error) {
      counts.failed++;
      console.log(`FAIL ${expected.file}: ${(error as Error).message}`);
    }
  }
}

for (const [kind, { passed, failed }] of Object.entries(tally))
  console.log(`${kind}: ${passed} passed, ${failed} failed`);
finishComparing();
if (tally.real.passed + tally.made.passed === 0 || tally.real.failed + tally.made.failed > 0) process.exitCode = 1;
