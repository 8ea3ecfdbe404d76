import { readdirSync, readFileSync } from 'node:fs';
import { readSchema, schemaIds } from '../generator/ksy.js';
import { workspacePath } from '../host/workspace.js';
import { code, table } from './markdown.js';
import { type PageNames, SchemaReference } from './schema-reference.js';

const INCLUDE = /<!--@include: \.\.\/\.vitepress\/generated\/schemas\/(\w+)\.md-->/g;

/** Finds the page that includes each schema. Throws unless pages and schemas match, so that none goes undocumented. */
function findPages(): PageNames {
  const pages = new Map<string, string>();
  for (const file of readdirSync(workspacePath('docs/formats'))) {
    for (const [, id] of readFileSync(workspacePath('docs/formats', file), 'utf8').matchAll(INCLUDE)) {
      if (!schemaIds().includes(id)) throw new Error(`docs/formats/${file} includes ${id}, which is not a schema`);
      pages.set(id, file.replace(/\.md$/, ''));
    }
  }
  const missing = schemaIds().filter((id) => !pages.has(id));
  if (missing.length > 0) throw new Error(`no page in docs/formats includes ${missing.join(', ')}`);
  return pages;
}

/** The parts of the format pages that come from the schemas, by file name. */
export function formatFragments(): Record<string, string> {
  const pages = findPages();
  const schemas = schemaIds().map(readSchema);
  const rows = schemas.map(({ meta: { id, title = id } }) => [
    `[${title}](./${pages.get(id) ?? id}.md#${id.replaceAll('_', '-')})`,
    `<a href="../downloads/schemas/${id}.ksy" download>${code(`${id}.ksy`)}</a>`,
  ]);
  return {
    ...Object.fromEntries(
      schemas.map((schema) => [`schemas/${schema.meta.id}.md`, new SchemaReference(schema, pages).toMarkdown()]),
    ),
    'schema-downloads.md': table(['Format', 'Schema'], rows),
  };
}
