// Feeds mutated files of every format to the library. The only outcomes allowed are a result and a CrikitError, within
// bounds on time and memory.
// Usage: npm run fuzz -- [--runs N] [--from N] [--corpus FOLDER] [--save FOLDER] [--decode-only]
// A case depends only on its number and the corpus, so `--from N --runs 1` repeats it.
import { parseArgs } from 'node:util';
import { Worker } from 'node:worker_threads';
import { writeFiles } from '../host/write-files.js';
import { seededRandom } from '../synthetic/signals.js';
import { decodeAll, exercise } from './exercises.js';
import { mutate } from './mutations.js';
import { loadSeeds } from './seeds.js';

const MAX_MILLISECONDS = 10_000;
const MAX_MEMORY_BYTES = 1e9;

/** A case that never returns cannot report itself, so another thread watches the case number. */
const WATCHDOG = `
  const { workerData: current } = require('node:worker_threads');
  for (let last = -1; current[0] !== last; Atomics.wait(current, 1, 0, ${3 * MAX_MILLISECONDS})) last = current[0];
  require('node:fs').writeSync(2, 'FAIL case ' + current[0] + ' hangs\\n');
  process.kill(process.pid, 'SIGKILL');`;

const { values } = parseArgs({
  options: {
    runs: { type: 'string', default: '20000' },
    from: { type: 'string', default: '0' },
    corpus: { type: 'string' },
    save: { type: 'string' },
    'decode-only': { type: 'boolean' },
  },
});
const [first, runs] = [Number(values.from), Number(values.runs)];
const seeds = await loadSeeds(values.corpus);
const current = new Int32Array(new SharedArrayBuffer(8));
new Worker(WATCHDOG, { eval: true, workerData: current, execArgv: [] }).unref();

const peakBytes = (): number => process.resourceUsage().maxRSS * 1024;
const kinds = new Set<string>();
let failed = 0;
let slowest = { number: first, elapsed: 0 };
for (let number = first; number < first + runs; number++) {
  current[0] = number;
  const random = seededRandom(Math.imul(number, 0x2545f491));
  const dice = (limit: number): number => Math.floor(random() * limit);
  let seed = seeds[dice(seeds.length)];
  // Each opening of a masked movie is a search, which would take most of the time.
  if (seed.name === 'usm-encrypted' && dice(8) > 0) seed = seeds[dice(seeds.length)];
  const bytes = mutate(dice, seed, seeds);
  const started = performance.now();
  try {
    await (values['decode-only'] ? decodeAll(bytes) : exercise(bytes, seed, dice));
    const elapsed = performance.now() - started;
    if (elapsed > slowest.elapsed) slowest = { number, elapsed };
    if (elapsed > MAX_MILLISECONDS) throw new Error('it took too long');
    if (elapsed > 50 && peakBytes() > MAX_MEMORY_BYTES) throw new Error('it took too much memory');
  } catch (error) {
    failed++;
    const trace = String((error as Error).stack)
      .split('\n')
      .slice(0, 3)
      .join('\n');
    const kind = trace.replace(/\d+/g, '');
    if (!kinds.has(kind)) console.log(`FAIL case ${number}, from ${seed.name}: ${trace}`);
    kinds.add(kind);
    if (values.save !== undefined) writeFiles(values.save, { [`${number}.bin`]: bytes });
  }
  // Lets finished streams and WebAssembly instances be collected.
  if (number % 64 === 0) await new Promise(setImmediate);
}

console.log(
  `The slowest case, ${slowest.number}, took ${slowest.elapsed.toFixed(0)} ms, and the peak memory was ${(peakBytes() / 1e6).toFixed(0)} MB.`,
);
console.log(`fuzz: ${runs - failed} passed, ${failed} failed`);
process.exit(failed > 0 ? 1 : 0);
