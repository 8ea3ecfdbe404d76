// npm run generate -- --lang LANG --out DIR [--read-write]
import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { generateParsers, type Language, LANGUAGES } from './languages.js';
import { warningsFor } from './limits.js';
import { writeFiles } from '../host/write-files.js';

/** The languages that the compiler can emit writers for. */
const WRITABLE: Language[] = ['python', 'java'];

const command = new Command('npm run generate --')
  .description('Generates a parser for every schema.')
  .addOption(new Option('--lang <language>', 'the language to generate').choices(LANGUAGES).makeOptionMandatory())
  .requiredOption('--out <folder>', 'where to write the files')
  .option('--read-write', `make classes that write files too, in ${WRITABLE.join(' or ')}`, false)
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse();
const { lang, out, readWrite } = command.opts<{ lang: Language; out: string; readWrite: boolean }>();
if (readWrite && !WRITABLE.includes(lang))
  command.error(`error: --read-write works only for ${WRITABLE.join(' and ')}`);

// npm runs scripts at the workspace's root, and keeps the folder that the user was in here.
const folder = resolve(process.env.INIT_CWD ?? '.', out);
const files = await generateParsers(lang, { readWrite });
writeFiles(folder, files);
console.log(`Wrote ${Object.keys(files).length} ${lang} files to ${folder}`);
for (const warning of warningsFor(lang)) console.warn(warning);
