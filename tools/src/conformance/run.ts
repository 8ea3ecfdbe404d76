// Checks crikit against a corpus folder's expected.json. Usage: npm run conformance -- [FOLDER] [PATTERN]
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileSource } from '@crikit/core/node';
import { CORPUS_PATH } from '../workspace.js';
import { checkAudio } from './audio-checks.js';
import { checkContainer } from './container-checks.js';
import type { Expectation } from './expectations.js';

const [corpus = CORPUS_PATH, pattern = ''] = process.argv.slice(2);
const listing = join(corpus, 'expected.json');
if (!existsSync(listing)) {
  console.error(`There is no ${listing}. Give a corpus folder, or set CRIKIT_CORPUS.`);
  process.exit(2);
}

const expectations = (JSON.parse(readFileSync(listing, 'utf8')) as Expectation[]).filter(({ file }) =>
  new RegExp(pattern).test(file),
);
const tally = { real: { passed: 0, failed: 0 }, made: { passed: 0, failed: 0 } };
for (const expected of expectations) {
  // Files that were made as stand-ins are weaker evidence, so they are counted apart.
  const counts = expected.file.startsWith('made/') ? tally.made : tally.real;
  try {
    const source = fileSource(join(corpus, expected.file));
    if (expected.entrySha256 ?? expected.streamSha256 ?? expected.waveforms) await checkContainer(source, expected);
    else await checkAudio(source, expected, corpus);
    counts.passed++;
  } catch (error) {
    counts.failed++;
    console.log(`FAIL ${expected.file}: ${(error as Error).message}`);
  }
}

for (const [kind, { passed, failed }] of Object.entries(tally))
  console.log(`${kind}: ${passed} passed, ${failed} failed`);
if (expectations.length === 0 || tally.real.failed + tally.made.failed > 0) process.exitCode = 1;
