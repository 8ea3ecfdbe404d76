import { basename } from 'node:path';
import { compile } from './compiler.js';
import { type Ksy, readSchema, schemaIds } from './ksy.js';
import { GO_CONVERSIONS, mendCpp, mendCsharp, mendGo, mendJava, mendLua, mendNim, mendRust } from './mends.js';
import { parserFiles } from './parser-files.js';
import { withoutChecks, withoutNameClashes } from './schema-changes.js';

/** The names that `--lang` takes. */
export const LANGUAGES = [
  'python',
  'java',
  'csharp',
  'cpp',
  'go',
  'rust',
  'ruby',
  'php',
  'perl',
  'lua',
  'nim',
  'javascript',
] as const;

/** A language that parsers are generated for. */
export type Language = (typeof LANGUAGES)[number];

const PREPARATIONS: Partial<Record<Language, (schema: Ksy) => Ksy>> = {
  csharp: withoutNameClashes,
  nim: withoutChecks,
};
const MENDS: Partial<Record<Language, (source: string) => string>> = {
  cpp: mendCpp,
  csharp: mendCsharp,
  go: mendGo,
  java: mendJava,
  lua: mendLua,
  nim: mendNim,
  rust: mendRust,
};

/** Java's and Go's names come with a leading slash, and Go would build a `cri_aix.go` only on the AIX system. */
const fileName = (name: string): string => basename(name).replace(/\.go$/, '_parser.go');

/** The parsers of all schemas in one language, as text by file name. */
export async function generateParsers(language: Language): Promise<Record<string, string>> {
  const schemas = schemaIds().map(readSchema);
  if (language === 'javascript') {
    // Node takes a .js file's module kind from the nearest package.json, which would otherwise be the user's.
    return { ...(await parserFiles(schemas)), 'package.json': '{ "type": "module" }\n' };
  }
  const files: Record<string, string> = language === 'go' ? { 'conversions.go': GO_CONVERSIONS } : {};
  for (const schema of schemas) {
    const compiled = await compile(language === 'cpp' ? 'cpp_stl' : language, schema, {
      prepare: PREPARATIONS[language],
    });
    for (const [name, source] of Object.entries(compiled)) files[fileName(name)] = MENDS[language]?.(source) ?? source;
  }
  return files;
}
