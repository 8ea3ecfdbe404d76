import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { Application, Converter, type DeclarationReflection, ReflectionKind, type TypeDocOptions } from 'typedoc';
import type { PluginOptions } from 'typedoc-plugin-markdown';
import { schemaIds } from '../generator/ksy.js';
import { writeFiles } from '../host/write-files.js';
import { workspacePath } from '../host/workspace.js';
import { refresh } from './cache.js';
import { blocks, code, table } from './markdown.js';

const FOLDER = workspacePath('docs/api');

/** Something that can be imported. */
interface EntryPoint {
  name: string;
  file: string;
  description: string;
}

function entryPoints(): EntryPoint[] {
  const libraries = readdirSync(workspacePath('packages')).flatMap((folder) => {
    const file = `packages/${folder}/src/index.ts`;
    if (!existsSync(workspacePath(file))) return [];
    const manifest = readFileSync(workspacePath('packages', folder, 'package.json'), 'utf8');
    const { name, description } = JSON.parse(manifest) as Omit<EntryPoint, 'file'>;
    return [{ name, file, description }];
  });
  const forNode = [
    {
      name: '@crikit/core/node',
      file: 'packages/core/src/node/index.ts',
      description: 'Files as byte sources and sinks, for Node only',
    },
    {
      name: 'crikit/node',
      file: 'packages/crikit/src/node/index.ts',
      description: 'Files and folders on disk as trees, for Node only',
    },
  ];
  const parsers = [...schemaIds(), 'runtime'].map((id) => ({
    name: `@crikit/parsers/${id}`,
    file: `packages/parsers/dist/${id}.d.ts`,
    description:
      id === 'runtime' ? 'The stream that the parsers read from' : `The parser generated from ${code(`${id}.ksy`)}`,
  }));
  const isFacade = ({ name }: EntryPoint): number => Number(name === 'crikit');
  return [
    ...[...libraries, ...forNode].sort((a, b) => isFacade(b) - isFacade(a) || a.name.localeCompare(b.name)),
    ...parsers,
  ];
}

const pageOf = ({ name }: EntryPoint): string => name.replace('@crikit/', '').replaceAll('/', '-');

const rank = ({ name }: EntryPoint): number => (name === '@crikit/core' ? -1 : Number(name === 'crikit'));

async function runTypedoc(entries: readonly EntryPoint[]): Promise<void> {
  const options: TypeDocOptions & PluginOptions = {
    // What several packages export is described under the first, so core leads and the facade comes last.
    entryPoints: entries
      .toSorted((a, b) => rank(a) - rank(b))
      .map(({ file }) => workspacePath(file).replaceAll('\\', '/')),
    tsconfig: workspacePath('tools/src/site/tsconfig.api.json'),
    plugin: ['typedoc-plugin-markdown', 'typedoc-vitepress-theme'],
    out: FOLDER,
    name: 'API reference',
    readme: 'none',
    router: 'module',
    logLevel: 'Warn',
    // The type check is a step of its own.
    skipErrorChecking: true,
    disableSources: true,
    excludeExternals: true,
    excludeInternal: true,
    validation: { notExported: false },
    groupOrder: ['Functions', 'Classes', 'Interfaces', 'Type Aliases', 'Variables', '*'],
    hideBreadcrumbs: true,
    useCodeBlocks: true,
    useHTMLEncodedBrackets: true,
    parametersFormat: 'table',
    interfacePropertiesFormat: 'table',
    classPropertiesFormat: 'table',
    typeDeclarationFormat: 'table',
    enumMembersFormat: 'table',
    tableColumnSettings: { hideInherited: true, hideOverrides: true, hideModifiers: true, hideSources: true },
  };
  const app = await Application.bootstrapWithPlugins(options);
  // A module's name is also its page's, so it is the import path only in the title.
  app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection: DeclarationReflection) => {
    if (!reflection.kindOf(ReflectionKind.Module)) return;
    const path = context.getSymbolFromReflection(reflection)?.declarations?.[0].getSourceFile().fileName;
    const entry = entries.find(({ file }) => path?.endsWith(file));
    if (entry) reflection.name = pageOf(entry);
  });
  const project = await app.convert();
  if (project) await app.generateOutputs(project);
  if (app.logger.hasErrors() || project?.children?.length !== entries.length) throw new Error('typedoc failed');
}

/** Typedoc makes a folder of a module that has namespaces, as the parsers do. */
const pathOf = (entry: EntryPoint): string =>
  existsSync(`${FOLDER}/${pageOf(entry)}.md`) ? `${pageOf(entry)}.md` : `${pageOf(entry)}/index.md`;

/** A README's examples and the text between them, which the package checks run. */
function examplesOf(path: string): string {
  const text = readFileSync(workspacePath(path), 'utf8');
  return text.slice(text.indexOf('```'), text.lastIndexOf('```') + 3);
}

/** Writes a page for each entry point, an index, and `sidebar.json`. */
export function writeApiReference(): Promise<void> {
  const entries = entryPoints();
  const sources = entries.map(({ file }) => file.replace(/\/index\.ts$/, ''));
  return refresh(FOLDER, [...sources, 'packages/crikit/README.md', 'tools/src/site/api-reference.ts'], async () => {
    await runTypedoc(entries);
    for (const entry of entries) {
      const body = readFileSync(`${FOLDER}/${pathOf(entry)}`, 'utf8').replace(/^\s*# .*/, '');
      writeFiles(FOLDER, { [pathOf(entry)]: blocks(`# ${entry.name}`, `${entry.description}.`, body) });
    }
    const index = blocks(
      '# API reference',
      examplesOf('packages/crikit/README.md'),
      'Start with `crikit`, which opens any format by its content. The other packages each do one job, for programs that need only that. [Use a package](../guides/use-a-package.md) has examples, and `@crikit/cli` is described under [Command line](../cli.md).',
      table(
        ['Import', 'What it holds'],
        entries.map((entry) => [`[${code(entry.name)}](./${pathOf(entry)})`, entry.description]),
      ),
    );
    const sidebar = entries.map((entry) => ({ text: entry.name, link: `/api/${pathOf(entry)}` }));
    writeFiles(FOLDER, { 'index.md': index, 'sidebar.json': JSON.stringify(sidebar) });
  });
}
