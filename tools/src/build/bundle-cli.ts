// Bundles the command line as CommonJS, which Node starts faster than a tree of ES modules.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { workspacePath } from '../workspace.js';

const folder = workspacePath('packages/cli');
const dist = join(folder, 'dist');
const { dependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as {
  dependencies: Record<string, string>;
};

rmSync(dist, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: workspacePath(),
  entryPoints: { main: join(folder, 'src/main.ts'), worker: join(folder, 'src/batch/worker.ts') },
  tsconfig: workspacePath('tsconfig.json'),
  outdir: dist,
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  lineLimit: 200,
  // They are large, or run as files of their own, or (mpg123) have a licence that bundling would spread.
  external: Object.keys(dependencies),
  define: { 'import.meta.dirname': '__dirname' },
  metafile: true,
  logLevel: 'warning',
});

const bundled = Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
const notices = [...new Set(['node_modules/kaitai-struct', ...bundled])].map((path) => {
  const licence = readdirSync(workspacePath(path)).find((name) => /^licen[cs]e/i.test(name)) ?? 'LICENSE';
  if (!existsSync(workspacePath(path, licence))) throw new Error(`${path} is bundled, but has no licence file`);
  return `${path.replace(/^.*node_modules\//, '')}\n\n${readFileSync(workspacePath(path, licence), 'utf8')}`;
});
writeFileSync(join(dist, 'THIRD-PARTY-LICENSES.txt'), notices.join('\n\n'));
