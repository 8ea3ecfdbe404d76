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

/** Runs kaitai-struct-compiler on a schema and those it imports. Returns source text by file name. */
export async function compile(language: string, schema: Ksy, debug = false): Promise<Record<string, string>> {
  try {
    return await compiler.compile(language, schema, { importYaml: (id) => Promise.resolve(readSchema(id)) }, debug);
  } catch (cause) {
    throw new Error(`${schema.meta.id}.ksy does not compile to ${language}: ${String(cause)}`, { cause });
  }
}
