import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { type Ksy, readSchema } from './ksy.js';

interface Compiler {
  compile(
    language: string,
    schema: Ksy,
    importer: { importYaml(id: string): Promise<Ksy> },
    debug: boolean,
  ): Promise<Record<string, string>>;
}

const require = createRequire(import.meta.url);

/** The start of the compiler's settings: autoRead, readStoresPos, opaqueTypes, zeroCopySubstream and readWrite. */
const READING = 'RuntimeConfig((!debug), debug, false, true, false,';
/** What the JVM build's `--read-write` sets. */
const READING_AND_WRITING = 'RuntimeConfig(false, debug, false, false, true,';

/** The npm build has the read-write mode and no option for it, so a copy is loaded with the setting changed. */
function loadReadWriteCompiler(): Compiler {
  const source = readFileSync(require.resolve('kaitai-struct-compiler'), 'utf8');
  if (source.split(READING).length !== 2) throw new Error("The compiler's settings have an unexpected shape");
  const module = { exports: {} };
  compileFunction(source.replace(READING, READING_AND_WRITING), ['module']).call(undefined, module);
  return module.exports as Compiler;
}

let readWriteCompiler: Compiler | undefined;

/** How to compile a schema. */
export interface CompileOptions {
  /** Whether the parser records where its fields are. */
  debug?: boolean;
  /** Whether its classes can write too. */
  readWrite?: boolean;
  /** Changes the schema, and each that it imports, before the compiler sees it. */
  prepare?: (schema: Ksy) => Ksy;
}

/** Runs kaitai-struct-compiler on a schema and those it imports. Returns source text by file name. */
export async function compile(
  language: string,
  schema: Ksy,
  { debug = false, readWrite = false, prepare = (ksy) => ksy }: CompileOptions = {},
): Promise<Record<string, string>> {
  const compiler = readWrite
    ? (readWriteCompiler ??= loadReadWriteCompiler())
    : (require('kaitai-struct-compiler') as Compiler);
  const importYaml = (id: string): Promise<Ksy> => Promise.resolve(prepare(readSchema(id)));
  try {
    return await compiler.compile(language, prepare(schema), { importYaml }, debug);
  } catch (cause) {
    throw new Error(`${schema.meta.id}.ksy does not compile to ${language}: ${String(cause)}`, { cause });
  }
}
