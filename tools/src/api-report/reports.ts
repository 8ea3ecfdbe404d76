import { join } from 'node:path';
import type ts from 'typescript';
import { createProgram } from '../../../packages/cli/src/program.js';
import { schemaIds } from '../generator/ksy.js';
import { publishedPackages } from '../packaging/published.js';
import { workspacePath } from '../host/workspace.js';
import { commandReport } from './command-report.js';
import { declarationProgram } from './declaration-program.js';
import { moduleReport, resolveAlias, unexportedTypes } from './module-report.js';

interface EntryPoint {
  /** The report that it goes in. */
  report: string;
  specifier: string;
  path: string;
}

function entryPoints(): EntryPoint[] {
  const written = publishedPackages().flatMap(({ folder, manifest }) =>
    Object.entries(manifest.exports ?? {}).flatMap(([subpath, target]) => {
      if (typeof target === 'string' || subpath.includes('*') || subpath.endsWith('/internal')) return [];
      const specifier = manifest.name + subpath.slice(1);
      const path = join(folder, target.types.replace('dist', 'src').replace('.d.ts', '.ts'));
      return [{ report: specifier.replace('@crikit/', '').replace('/', '-'), specifier, path }];
    }),
  );
  const generated = ['runtime', ...schemaIds()].map((id) => ({
    report: 'parsers',
    specifier: `@crikit/parsers/${id}`,
    path: workspacePath('packages/parsers/dist', `${id}.d.ts`),
  }));
  return [...written, ...generated];
}

/** The public API as it is now, as text by file name, and the types that a package's users would have to seek in core. */
export function currentReports(): { reports: Record<string, string>; missing: string[] } {
  const entries = entryPoints();
  const program = declarationProgram(entries.map(({ path }) => path));
  const checker = program.getTypeChecker();
  const exportsOf = ({ path }: EntryPoint): ts.Symbol[] => {
    const file = program.getSourceFile(path);
    const module = file && checker.getSymbolAtLocation(file);
    if (!module) throw new Error(`${path} is not a module; has npm run build been run?`);
    return checker.getExportsOfModule(module);
  };
  const listed = new Set(entries.flatMap(exportsOf).map((symbol) => resolveAlias(checker, symbol)));
  const isOurs = (node: ts.Node): boolean => !node.getSourceFile().fileName.includes('/node_modules/');
  const isUnlisted = (symbol: ts.Symbol): boolean => !listed.has(symbol) && (symbol.declarations ?? []).every(isOurs);

  const coreEntry = entries.find(({ report }) => report === 'core');
  const core = new Set((coreEntry ? exportsOf(coreEntry) : []).map((symbol) => resolveAlias(checker, symbol)));
  const missing: string[] = [];
  const sections = new Map([['cli.txt', [commandReport(createProgram())]]]);
  for (const entry of entries) {
    const name = `${entry.report}.txt`;
    const isCores = (symbol: ts.Symbol): boolean => entry !== coreEntry && core.has(resolveAlias(checker, symbol));
    const [own, passedOn] = [exportsOf(entry).filter((symbol) => !isCores(symbol)), exportsOf(entry).filter(isCores)];
    const names = passedOn.map((symbol) => symbol.name).sort();
    const fromCore = names.length > 0 ? `\nexport { ${names.join(', ')} } from '@crikit/core';\n` : '';
    const section = `// ${entry.specifier}\n\n${moduleReport(checker, own, isUnlisted)}${fromCore}`;
    if (entry.report !== 'parsers' && !entry.report.endsWith('-node')) {
      const lacking = new Set(unexportedTypes(checker, exportsOf(entry), core).map((symbol) => symbol.name));
      if (!exportsOf(entry).some((symbol) => symbol.name === 'CrikitError')) lacking.add('CrikitError');
      if (lacking.size > 0) missing.push(`${entry.specifier} does not export ${[...lacking].sort().join(', ')}`);
    }
    sections.set(name, [...(sections.get(name) ?? []), section]);
  }
  return { reports: Object.fromEntries([...sections].map(([name, texts]) => [name, texts.join('\n')])), missing };
}
