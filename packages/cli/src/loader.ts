// Loads the bundle's chunks with the bytecode that the build left beside them, since compiling them is most of what a
// short run costs. Another version of Node rejects that bytecode, and compiles the source as usual.
import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';

interface Module {
  exports: unknown;
}

/** What the build wraps each chunk in. */
type Chunk = (
  module: Module,
  load: (name: string) => unknown,
  importExternal: (name: string) => Promise<unknown>,
  folder: string,
) => void;

const modules = new Map<string, Module>();

/** Loads a chunk by its relative path, or anything else as Node would. */
export function load(name: string): unknown {
  if (!name.startsWith('./')) return module.require(name);
  let chunk = modules.get(name);
  if (!chunk) {
    modules.set(name, (chunk = { exports: {} }));
    const filename = `${__dirname}/${name.slice(2)}`;
    const script = new Script(readFileSync(filename, 'latin1'), {
      filename,
      cachedData: readFileSync(`${filename}.bytecode`),
    });
    (script.runInThisContext() as Chunk)(chunk, load, (external) => import(external), __dirname);
  }
  return chunk.exports;
}
