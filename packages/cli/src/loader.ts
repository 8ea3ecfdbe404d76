// Loads the bundle's chunks with the bytecode that the build left beside them, since compiling them is most of what a
// short run costs. V8 accepts bytecode from any Node with the same V8 and can crash on it, so under any Node but the
// one that built it the source is compiled as usual.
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

/** The build puts here the version, platform and architecture of the Node that ran it. */
declare const BUILT_BY: string;

const hasBytecode = BUILT_BY === [process.version, process.versions.v8, process.platform, process.arch].join();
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
      cachedData: hasBytecode ? readFileSync(`${filename}.bytecode`) : undefined,
    });
    (script.runInThisContext() as Chunk)(chunk, load, (external) => import(external), __dirname);
    // Each export comes as a getter, which V8 cannot inline. None changes once its chunk has run.
    chunk.exports = Object.defineProperty({ ...(chunk.exports as object) }, '__esModule', { value: true });
  }
  return chunk.exports;
}
