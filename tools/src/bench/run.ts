// Runs benchmarks and prints their tables. Usage: npm run bench -- [--write] [NAME...]
// It needs the corpus, FFmpeg, sox and GNU time. With --write, the tables replace those on the benchmarks page.
import { parseArgs } from 'node:util';
import { writeFiles } from '../host/write-files.js';
import { workspacePath } from '../host/workspace.js';
import { applying } from './apply.js';
import { crilaylaSizes, largeCpk } from './cpk.js';
import { largeDisc } from './disc.js';
import { hcaKeys } from './hca-keys.js';
import { hcaLoops, hcaQuality } from './hca-quality.js';
import { largeMovies } from './movies.js';
import { adxAgainstCri, adxCutoff, adxQuality, ahxQuality, imaQuality } from './quality.js';
import { type Table, toMarkdown, withoutTargets } from './report.js';
import { containers, growth } from './scale.js';
import { scaling } from './scaling.js';
import { shortSounds } from './short-sounds.js';
import { hcaSpeed, latency, speed } from './speed.js';

const BENCHMARKS: Record<string, () => Table | Promise<Table>> = {
  speed,
  'short-sounds': shortSounds,
  latency,
  'adx-quality': adxQuality,
  'adx-cutoff': adxCutoff,
  'adx-against-cri': adxAgainstCri,
  'ima-quality': imaQuality,
  'ahx-quality': ahxQuality,
  'hca-quality': hcaQuality,
  'hca-loops': hcaLoops,
  'hca-keys': hcaKeys,
  'hca-speed': hcaSpeed,
  growth,
  scaling,
  containers,
  disc: largeDisc,
  movies: largeMovies,
  apply: applying,
  cpk: largeCpk,
  crilayla: crilaylaSizes,
};

const { values, positionals } = parseArgs({ options: { write: { type: 'boolean' } }, allowPositionals: true });
const unknown = positionals.find((name) => !(name in BENCHMARKS));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". There are: ${Object.keys(BENCHMARKS).join(', ')}`);
  process.exit(2);
}

for (const name of positionals.length > 0 ? positionals : Object.keys(BENCHMARKS)) {
  const table = await BENCHMARKS[name]();
  console.log(`${name}\n\n${toMarkdown(table)}`);
  if (values.write) writeFiles(workspacePath('docs/figures'), { [`${name}.md`]: toMarkdown(withoutTargets(table)) });
}
