import { bitWidth, camelCase, fieldsOf, type Ksy, type KsyType, pascalCase } from './ksy.js';

function describeTypes(type: KsyType, path: string): string[] {
  const fields = fieldsOf(type).map((field) => ({
    id: field.id,
    property: camelCase(field.id),
    doc: field.doc?.trim() ?? '',
    bits: typeof field.type === 'string' && /^b\d/.test(field.type) ? bitWidth(field) : undefined,
    lazy: field.id in (type.instances ?? {}),
  }));
  return [
    `${path}.fields = ${JSON.stringify(fields)};`,
    ...Object.entries(type.types ?? {}).flatMap(([id, inner]) => describeTypes(inner, `${path}.${pascalCase(id)}`)),
  ];
}

/** Adds to a debug parser what an inspector shows beside the values: each field's id, its doc and its enum. */
export function withFieldDocs(esm: string, schema: Ksy): string {
  const withEnums = esm.replace(/enumName: "([\w.]+)"/g, 'names: $1');
  return [withEnums, ...describeTypes(schema, pascalCase(schema.meta.id)), ''].join('\n');
}

/** The `.d.ts` text for a debug parser. */
export function debugDeclarations(schema: Ksy): string {
  return `import type { DebugType } from '../runtime.js';\nexport const ${pascalCase(schema.meta.id)}: DebugType;\n`;
}
