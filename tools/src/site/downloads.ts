import { readFileSync } from 'node:fs';
import { strToU8, zipSync } from 'fflate';
import { schemaIds } from '../generator/ksy.js';
import { generateParsers, LANGUAGES } from '../generator/languages.js';
import { writeFiles } from '../host/write-files.js';
import { workspacePath } from '../host/workspace.js';
import { refresh } from './cache.js';
import { code, table } from './markdown.js';

const FOLDER = workspacePath('docs/public/downloads');

const readSchemaFile = (name: string): Uint8Array => readFileSync(workspacePath('schemas', name));
const zipName = (language: string): string => `crikit-parsers-${language}.zip`;

/** Writes every schema, a ZIP of them all, and a ZIP of parsers for each language. */
export function writeDownloads(): Promise<void> {
  return refresh(FOLDER, ['schemas', 'tools/src/generator', 'tools/src/site/downloads.ts'], async () => {
    const licence = { LICENSE: readSchemaFile('LICENSE') };
    const schemas = Object.fromEntries(schemaIds().map((id) => [`${id}.ksy`, readSchemaFile(`${id}.ksy`)]));
    writeFiles(`${FOLDER}/schemas`, schemas);
    writeFiles(FOLDER, { 'crikit-schemas.zip': zipSync({ ...schemas, ...licence }) });
    for (const language of LANGUAGES) {
      const files = Object.entries(await generateParsers(language)).map(
        ([name, text]) => [name, strToU8(text)] as const,
      );
      writeFiles(FOLDER, { [zipName(language)]: zipSync({ ...Object.fromEntries(files), ...licence }) });
    }
  });
}

/** A table of links to the parsers, for a page in docs/formats. */
export function parserDownloadTable(): string {
  const rows = LANGUAGES.map((language) => [
    code(language),
    `<a href="../downloads/${zipName(language)}" download>${zipName(language)}</a>`,
  ]);
  return table(['Language', 'Parsers for every schema'], rows);
}
