// npm run check:runtimes -- RUNTIMES [--lang LANG...] [--schema ID...] [--stock] [--verbose]
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { schemaIds } from '../generator/ksy.js';
import { type Language, LANGUAGES } from '../generator/languages.js';
import { checkLanguage, type Outcome } from './check.js';
import { gatherSamples } from './samples.js';
import { runtimeOf } from './toolchains.js';

const command = new Command('npm run check:runtimes --')
  .description("Runs each language's parsers on the corpora, and compares every field with crikit's.")
  .argument('<runtimes>', 'a folder that holds kaitai_struct_python_runtime and the like, at version 0.11')
  .addOption(new Option('--lang <languages...>', 'the languages to check').choices(LANGUAGES).default(LANGUAGES, 'all'))
  .addOption(new Option('--schema <ids...>', 'the schemas to check').choices(schemaIds()).default(schemaIds(), 'all'))
  .option('--stock', "use the compiler's output without our patches", false)
  .option('--verbose', 'show every problem in full', false)
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse();
const options = command.opts<{ lang: Language[]; schema: string[]; stock: boolean; verbose: boolean }>();

// npm runs scripts at the workspace's root, and keeps the folder that the user was in here.
const runtimes = resolve(process.env.INIT_CWD ?? '.', command.args[0]);
const missing = options.lang.map((language) => runtimeOf(language, runtimes)).filter((path) => !existsSync(path));
if (missing.length > 0) command.error(`These runtimes are missing:\n${missing.join('\n')}`);

/** A compiler's complaint is cut down to its first error. */
function brief(problem: string): string {
  const [first, ...rest] = problem.split('\n').filter(Boolean);
  return (rest.find((line) => /error[ :[]|\.(?:go|lua):\d/i.test(line)) ?? rest.at(-1) ?? first).slice(0, 200);
}

function report(language: Language, outcomes: Outcome[]): void {
  const faulty = outcomes.filter(({ problems }) => problems.length > 0);
  const [total, compiled] = [outcomes.length, outcomes.filter(({ compiles }) => compiles).length];
  const counts = `of ${total} schemas, ${compiled} compile and ${total - faulty.length} read alike`;
  console.log(`${faulty.length > 0 ? 'FAIL' : 'ok  '}  ${language}: ${counts}`);
  for (const { id, compiles, problems } of faulty) {
    const details = options.verbose ? `\n${problems.join('\n')}` : brief(problems[0]);
    console.log(`      ${id} ${compiles ? `differs (${problems.length})` : 'does not compile'}: ${details}`);
    process.exitCode = 1;
  }
}

const root = mkdtempSync(join(tmpdir(), 'crikit-runtimes-'));
try {
  const all = await gatherSamples(join(root, 'made'));
  const samples = Object.fromEntries(options.schema.map((id) => [id, all[id]]));
  const paths = [...new Set(Object.values(samples).flat())];
  const made = paths.filter((path) => path.startsWith(root)).length;
  console.log(`${paths.length - made} files of the corpora, and ${made} made for this run`);
  for (const language of options.lang) {
    const [runtime, folder] = [runtimeOf(language, runtimes), join(root, language)];
    report(language, await checkLanguage({ language, stock: options.stock, runtime, folder, samples }));
  }
} finally {
  rmSync(root, { recursive: true, force: true });
}
