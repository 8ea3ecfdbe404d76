import { basename } from 'node:path';
import { compile } from './compiler.js';
import { type Ksy, readSchema, schemaIds, withImports } from './ksy.js';
import { inGoPackage, mendGo, mendLua, mendNim, mendRust } from './mends.js';
import { withoutNameClashes } from './name-clashes.js';
import { parserFiles } from './parser-files.js';
import { mendPerl, withArgumentInstances } from './perl-parameters.js';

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
  perl: withArgumentInstances,
};
const MENDS: Partial<Record<Language, (source: string, schemas: readonly Ksy[]) => string>> = {
  go: mendGo,
  lua: mendLua,
  nim: mendNim,
  perl: mendPerl,
  rust: mendRust,
};

/** Java's and Go's names come with a leading slash, and Go would build a `cri_aix.go` only on the AIX system. */
const fileName = (name: string): string => basename(name).replace(/\.go$/, '_parser.go');

/** What to generate. */
export interface GenerateOptions {
  /** The schemas, to which those that they import are added. All by default. */
  ids?: readonly string[];
  /** Whether to leave out our patches, and so give what anyone gets who copies a schema. */
  stock?: boolean;
  /** Whether the classes can write too. */
  readWrite?: boolean;
}

/** Parsers in one language, as text by file name. */
export async function generateParsers(
  language: Language,
  { ids = schemaIds(), stock = false, readWrite = false }: GenerateOptions = {},
): Promise<Record<string, string>> {
  if (language === 'javascript' && !stock) {
    // Node takes a .js file's module kind from the nearest package.json, which would otherwise be the user's.
    return { ...(await parserFiles(withImports(ids))), 'package.json': '{ "type": "module" }\n' };
  }
  const [prepare, mend] = stock ? [] : [PREPARATIONS[language], MENDS[language]];
  const files: Record<string, string> = {};
  for (const schema of ids.map(readSchema)) {
    const compiled = await compile(language === 'cpp' ? 'cpp_stl' : language, schema, { prepare, readWrite });
    for (const [name, output] of Object.entries(compiled)) {
      const source = language === 'go' ? inGoPackage(output) : output;
      files[fileName(name)] = mend?.(source, withImports([schema.meta.id])) ?? source;
    }
  }
  return files;
}
