import { bitWidth, camelCase, fieldsOf, type Ksy, type KsyField, type KsyType, pascalCase } from './ksy.js';

const BUILT_IN: Partial<Record<string, string>> = {
  b1: 'boolean',
  bool: 'boolean',
  str: 'string',
  strz: 'string',
  bytes: 'Uint8Array',
  io: 'KaitaiStream',
  struct: 'object',
  any: 'unknown',
};

function namedType(name: string): string {
  if (name.endsWith('[]')) return `${namedType(name.slice(0, -2))}[]`;
  const bare = name.replace(/\(.*$/s, '').replace(/^(b\d+)[lb]e$/, '$1');
  return BUILT_IN[bare] ?? (bitWidth({ type: bare }) ? 'number' : bare.split('::').map(pascalCase).join('.'));
}

function elementType(field: KsyField): string {
  if (field.type === undefined) return 'Uint8Array';
  if (typeof field.type === 'string') return namedType(field.type);
  const cases = Object.values(field.type.cases).map(namedType);
  const sized = field.size !== undefined || field['size-eos'];
  if (!('_' in field.type.cases)) cases.push(sized ? 'Uint8Array' : 'undefined');
  return [...new Set(cases)].join(' | ');
}

interface Scope {
  name: string;
  type: KsyType;
}

const pathOf = (scopes: Scope[]): string => scopes.map(({ name }) => name).join('.');

/** Gives each type name in `text` its full path, looking outwards from the innermost type as Kaitai does. */
function qualify(text: string, scopes: Scope[]): string {
  return text.replace(/(?<![.\w])[A-Z]\w*/g, (name) => {
    const depth = scopes.findLastIndex(({ type }) =>
      Object.keys({ ...type.types, ...type.enums }).some((id) => pascalCase(id) === name),
    );
    return depth < 0 ? name : `${pathOf(scopes.slice(0, depth + 1))}.${name}`;
  });
}

function docComment(doc: string | undefined): string[] {
  if (!doc) return [];
  const lines = doc.trim().replaceAll('*/', '*\\/').split('\n');
  return ['/**', ...lines.map((line) => ` * ${line}`), ' */'];
}

const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

function declareMembers(scopes: Scope[], valueTypes: Map<string, string>): string[] {
  const { type } = scopes[scopes.length - 1];
  const params = (type.params ?? []).map(
    (param) => `${camelCase(param.id ?? '')}: ${qualify(elementType(param), scopes)}`,
  );
  const fixed =
    params.length > 0
      ? ['parent: object | null', `root: ${scopes[0].name} | null`]
      : ['parent?: object | null', `root?: ${scopes[0].name} | null`];
  const members = [
    `constructor(${['stream: KaitaiStream', ...fixed, ...params].join(', ')});`,
    'readonly _io: KaitaiStream;',
    ...params.map((param) => `readonly ${param};`),
  ];
  for (const field of fieldsOf(type)) {
    const key = `${pathOf(scopes)}.${pascalCase(field.id)}`;
    const element = field.value === undefined ? elementType(field) : valueTypes.get(key);
    if (!element) throw new Error(`The type of ${key} could not be inferred`);
    const whole = qualify(field.repeat ? `(${element})[]` : element, scopes);
    members.push(...docComment(field.doc), `readonly ${camelCase(field.id)}${field.if ? '?' : ''}: ${whole};`);
  }
  return members;
}

// A file can hold a value that its enum does not list, so the fields are typed as numbers.
function declareEnums(type: KsyType): string[] {
  return Object.entries(type.enums ?? {}).flatMap(([id, values]) => [
    `export type ${pascalCase(id)} = number;`,
    `export const ${pascalCase(id)}: {`,
    ...Object.entries(values).map(
      ([value, name]) => `  readonly ${(typeof name === 'string' ? name : name.id).toUpperCase()}: ${value};`,
    ),
    '  readonly [value: number]: string | undefined;',
    '};',
  ]);
}

function declareType(scopes: Scope[], valueTypes: Map<string, string>): string[] {
  const { name, type } = scopes[scopes.length - 1];
  const nested = [
    ...declareEnums(type),
    ...Object.entries(type.types ?? {}).flatMap(([id, inner]) =>
      declareType([...scopes, { name: pascalCase(id), type: inner }], valueTypes),
    ),
  ];
  return [
    ...docComment(type.doc),
    `export class ${name} {`,
    ...indent(declareMembers(scopes, valueTypes)),
    '}',
    ...(nested.length > 0 ? [`export namespace ${name} {`, ...indent(nested), '}'] : []),
  ];
}

/** The `.d.ts` text for a schema's parser. */
export function declarations(schema: Ksy, valueTypes: Map<string, string>): string {
  return [
    `// Generated from ${schema.meta.id}.ksy. Do not edit.`,
    "import type { KaitaiStream } from './runtime.js';",
    ...(schema.meta.imports ?? []).map((id) => `import type { ${pascalCase(id)} } from './${id}.js';`),
    ...declareType([{ name: pascalCase(schema.meta.id), type: schema }], valueTypes),
    '',
  ].join('\n');
}
