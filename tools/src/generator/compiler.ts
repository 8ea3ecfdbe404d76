import { createRequire } from 'node:module';
import { type Ksy, readSchema } from './ksy.js';

interface Compiler {
  compile(
    language: string,
    schema: Ksy,
    importer: { importYaml(id: string): Promise<Ksy> },
    debug: boolean,
  ): Promise<Record<string, string>>;
}

const compiler = createRequire(import.meta.url)('kaitai-struct-compiler') as Compiler;

/** The Nim target emits no checks at all, and crashes on one that is written as an expression. */
function withoutChecks(schema: Ksy): Ksy {
  return JSON.parse(JSON.stringify(schema, (key, value: unknown) => (key === 'valid' ? undefined : value))) as Ksy;
}

/** Runs kaitai-struct-compiler on a schema and those it imports. Returns source text by file name. */
export async function compile(language: string, schema: Ksy, debug = false): Promise<Record<string, string>> {
  const prepare = (ksy: Ksy): Ksy => (language === 'nim' ? withoutChecks(ksy) : ksy);
  const importYaml = (id: string): Promise<Ksy> => Promise.resolve(prepare(readSchema(id)));
  try {
    return await compiler.compile(language, prepare(schema), { importYaml }, debug);
  } catch (cause) {
    throw new Error(`${schema.meta.id}.ksy does not compile to ${language}: ${String(cause)}`, { cause });
  }
}
