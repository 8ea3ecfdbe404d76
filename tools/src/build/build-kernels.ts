// Compiles each assembly/NAME-kernel.ts of the current package into src/generated/NAME-kernel.ts, in hex, which
// gzips a fifth smaller than base64.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { writeFiles } from '../host/write-files.js';

interface Compiler {
  main(
    args: string[],
    host: {
      stderr: NodeJS.WriteStream;
      readFile: typeof readWithDecorators;
      writeFile(name: string, contents: string | Uint8Array): void;
    },
  ): Promise<{ error: Error | null }>;
}

// Its typings redefine global types, which would weaken the checks on the whole workspace. A computed name hides them.
const asc = (await import(['assemblyscript', 'asc'].join('/'))) as Compiler;

const FLAGS = [
  '-O3',
  '--noAssert',
  '--enable',
  'simd',
  '--runtime',
  'stub',
  '--use',
  'abort=',
  '--disableWarning',
  '112',
];

// A decorator on a function is not TypeScript, so the linter and the formatter would refuse it. It is written as a comment.
function readWithDecorators(file: string, folder: string): string | null {
  const path = resolve(folder, file);
  return existsSync(path) ? readFileSync(path, 'utf8').replace(/^\/\/ @inline$/gm, '@inline') : null;
}

async function compileKernel(path: string): Promise<Uint8Array> {
  let binary: Uint8Array = new Uint8Array();
  const { error } = await asc.main([path, '--outFile', 'kernel.wasm', ...FLAGS], {
    stderr: process.stderr,
    readFile: readWithDecorators,
    writeFile(_name, contents) {
      if (typeof contents !== 'string') binary = contents;
    },
  });
  if (error) throw error;
  return binary;
}

const files: Record<string, string> = {};
for (const file of readdirSync('assembly').filter((name) => name.endsWith('-kernel.ts'))) {
  const hex = Buffer.from(await compileKernel(`assembly/${file}`)).toString('hex');
  files[file] = `// Generated from assembly/${file}. Do not edit.\nexport const WASM_HEX: string = '${hex}';\n`;
}
writeFiles('src/generated', files);
