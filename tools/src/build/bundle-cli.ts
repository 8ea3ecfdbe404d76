// Bundles the command line for a quick start: split, so that a run loads only the formats that it meets, and
// compiled ahead for src/loader.ts. esbuild splits only ES modules, so the chunks are converted afterwards.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build, type Plugin, transform } from 'esbuild';
import { writeFiles } from '../host/write-files.js';
import { workspacePath } from '../host/workspace.js';

const folder = workspacePath('packages/cli');
const dist = join(folder, 'dist');
const { dependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as {
  dependencies: Record<string, string>;
};

/** Commander loads this module, and Node's whole network stack with it, for a feature that crikit does not use. */
const withoutChildProcess: Plugin = {
  name: 'without-child-process',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes('commander') ? { path, namespace: 'empty' } : null,
    );
    bundler.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }));
  },
};

const { metafile, outputFiles } = await build({
  absWorkingDir: workspacePath(),
  entryPoints: { main: join(folder, 'src/main.ts'), worker: join(folder, 'src/batch/worker.ts') },
  tsconfig: workspacePath('tsconfig.json'),
  outdir: dist,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // They are large, or run as files of their own, or (mpg123) have a licence that bundling would spread.
  external: Object.keys(dependencies),
  plugins: [withoutChildProcess],
  define: { 'import.meta.dirname': '__dirname' },
  metafile: true,
  write: false,
  logLevel: 'warning',
});

/** A chunk as the function that src/loader.ts calls. It is ASCII, which Node reads fastest. */
async function toFunction(esm: string): Promise<string> {
  const linked = esm
    .replace(/\bimport\(("\.\/[^"]+")\)/g, 'Promise.resolve(require($1))')
    .replace(/\bimport\("/g, 'importExternal("');
  const { code } = await transform(linked, {
    format: 'cjs',
    target: 'node20',
    minifyWhitespace: true,
    legalComments: 'none',
    lineLimit: 200,
  });
  if (/\P{ASCII}/u.test(code)) throw new Error('A chunk has characters that are not ASCII; escape them in the source');
  return `(function (module, require, importExternal, __dirname) {${code}\n})`;
}

/** The bytecode of all of a script's functions, and not only of those that run first. */
function bytecodeOf(source: string): Uint8Array {
  setFlagsFromString('--no-lazy');
  const script = new Script(source);
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

const loader = await transform(readFileSync(join(folder, 'src/loader.ts')), {
  loader: 'ts',
  format: 'cjs',
  target: 'node20',
  define: { BUILT_BY: JSON.stringify([process.version, process.versions.v8, process.platform, process.arch].join()) },
});
const files: Record<string, string | Uint8Array> = {
  'loader.cjs': loader.code,
  'worker.cjs': "require('./loader.cjs').load('./worker.js');\n",
};
for (const { path, text } of outputFiles) {
  const source = await toFunction(text);
  files[basename(path)] = source;
  files[`${basename(path)}.bytecode`] = bytecodeOf(source);
}

const bundled = Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
files['THIRD-PARTY-LICENSES.txt'] = [...new Set(['node_modules/kaitai-struct', ...bundled])]
  .map((path) => {
    const licence = readdirSync(workspacePath(path)).find((name) => /^licen[cs]e/i.test(name));
    if (licence === undefined) throw new Error(`${path} is bundled, but has no licence file`);
    return `${path.replace(/^.*node_modules\//, '')}\n\n${readFileSync(workspacePath(path, licence), 'utf8')}`;
  })
  .join('\n\n');

rmSync(dist, { recursive: true, force: true });
writeFiles(dist, files);
