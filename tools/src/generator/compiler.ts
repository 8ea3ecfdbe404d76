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

/** How to compile a schema. */
export interface CompileOptions {
  /** Whether the parser records where its fields are. */
  debug?: boolean;
  /** Changes the schema, and each that it imports, before the compiler sees it. */
  prepare?: (schema: Ksy) => Ksy;
}

/** Runs kaitai-struct-compiler on a schema and those it imports. Returns source text by file name. */
export async function compile(
  language: string,
  schema: Ksy,
  { debug = false, prepare = (ksy) => ksy }: CompileOptions = {},
): Promise<Record<string, string>> {
  const importYaml = (id: string): Promise<Ksy> => Promise.resolve(prepare(readSchema(id)));
  try {
    return await compiler.compile(language, prepare(schema), { importYaml }, debug);
  } catch (cause) {
    throw new Error(`${schema.meta.id}.ksy does not compile to ${language}: ${String(cause)}`, { cause });
  }
}
