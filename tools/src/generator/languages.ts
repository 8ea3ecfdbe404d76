import { compile } from './compiler.js';
import { readSchema, schemaIds } from './ksy.js';
import { parserFiles } from './parser-files.js';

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

/** The parsers of all schemas in one language, as text by file name. */
export async function generateParsers(language: Language): Promise<Record<string, string>> {
  const schemas = schemaIds().map(readSchema);
  if (language === 'javascript') return parserFiles(schemas);
  const files: Record<string, string> = {};
  for (const schema of schemas) {
    for (const [name, text] of Object.entries(await compile(language === 'cpp' ? 'cpp_stl' : language, schema))) {
      files[name.replace(/^.*\//, '')] = text;
    }
  }
  return files;
}
