// npm run generate -- --lang LANG --out DIR
import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { generateParsers, type Language, LANGUAGES } from './languages.js';
import { writeFiles } from './write-files.js';

const { lang, out } = new Command('npm run generate --')
  .description('Generates a parser for every schema.')
  .addOption(new Option('--lang <language>', 'the language to generate').choices(LANGUAGES).makeOptionMandatory())
  .requiredOption('--out <folder>', 'where to write the files')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse()
  .opts<{ lang: Language; out: string }>();

// npm runs scripts at the workspace's root, and keeps the folder that the user was in here.
const folder = resolve(process.env.INIT_CWD ?? '.', out);
const files = await generateParsers(lang);
writeFiles(folder, files);
console.log(`Wrote ${Object.keys(files).length} ${lang} files to ${folder}`);
