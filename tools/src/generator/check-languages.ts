// Generates every language, and checks the syntax of those whose tool is present.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { schemaIds } from './ksy.js';
import { generateParsers, type Language, LANGUAGES } from './languages.js';
import { checkSyntax, missingFor, SYNTAX_CHECKERS } from './syntax-checkers.js';
import { writeFiles } from '../host/write-files.js';

async function checkLanguage(language: Language, folder: string): Promise<string> {
  const files = await generateParsers(language);
  const names = Object.keys(files);
  if (names.length < schemaIds().length) throw new Error(`only ${names.length} files were generated`);
  writeFiles(folder, files);
  const checker = SYNTAX_CHECKERS[language];
  const missing = missingFor(checker);
  if (missing === undefined) return `${checkSyntax(checker, folder, names)} files checked by ${checker.program}`;
  if (process.env.CRIKIT_NO_SKIPS && !checker.optional)
    throw new Error(`CRIKIT_NO_SKIPS is set, and ${missing} is missing`);
  return `only generated (checking needs ${missing})`;
}

const root = mkdtempSync(join(tmpdir(), 'crikit-languages-'));
let failed = 0;
for (const language of LANGUAGES) {
  try {
    console.log(`ok    ${language}: ${await checkLanguage(language, join(root, language))}`);
  } catch (error) {
    failed++;
    console.log(`FAIL  ${language}: ${error instanceof Error ? error.message : String(error)}`);
  }
}
rmSync(root, { recursive: true, force: true });
console.log(`languages: ${LANGUAGES.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
