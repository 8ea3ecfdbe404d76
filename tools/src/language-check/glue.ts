// The part of each dumper that is generated from the schemas.
import {
  camelCase,
  fieldsOf,
  type Ksy,
  type KsyField,
  type NestedType,
  pascalCase,
  typesOf,
} from '../generator/ksy.js';

type Field = KsyField & { id: string };

const className = (path: string[], separator: string): string => path.map(pascalCase).join(separator);

/** The types that a field switches between, if they are structures. */
function structureCases({ type }: Field, [schemaId]: string[]): string[][] {
  const names = typeof type === 'object' ? Object.values(type.cases) : [];
  return names.filter((name) => !/^[usf]\d/.test(name)).map((name) => [schemaId, name.replace(/\(.*/s, '')]);
}

/** For the languages with reflection: a line for each class, with its name and those of its fields. */
export function fieldTable(schemas: Ksy[], separator: string, fieldName: (id: string) => string): string {
  const line = ({ path, type }: NestedType): string =>
    [className(path, separator), ...fieldsOf(type).map(({ id }) => fieldName(id))].join(' ');
  return `${schemas.flatMap(typesOf).map(line).join('\n')}\n`;
}

/** Go cannot find a type by its name. */
export function goRoots(schemas: Ksy[]): string {
  const roots = schemas.map(({ meta }) => `"${meta.id}": func() any { return crikit.New${pascalCase(meta.id)}() },`);
  return ['package main', 'import "crikit"', 'var roots = map[string]func() any{', ...roots, '}', ''].join('\n');
}

/** An overload of `put` for each class, and `put_file`. */
export function cppGlue(schemas: Ksy[]): string {
  const name = (path: string[]): string => path.map((id) => `${id}_t`).join('::');
  const types = schemas.flatMap(typesOf);
  function putField(field: Field, path: string[]): string {
    const getter = `it->${field.id}()`;
    const cases = structureCases(field, path).map(
      (inner) => `if (auto body = dynamic_cast<${name(inner)}*>(${getter})) put(body); else `,
    );
    const raw = `put(it->_raw_${field.id}());`;
    const hasDefault = typeof field.type === 'object' && '_' in field.type.cases;
    // Where no case matched, the pointer is not even null.
    const unmatched = hasDefault ? '' : `if (it->_is_null_${field.id}()) ${raw} else `;
    const present = cases.length > 0 ? `${unmatched}${cases.join('')}${raw}` : `put(${getter});`;
    return `  guard([&] { ${field.if ? `if (it->_is_null_${field.id}()) put_absent(); else ` : ''}${present} });`;
  }
  return [
    ...schemas.map(({ meta }) => `#include "${meta.id}.h"`),
    ...types.map(({ path }) => `void put(${name(path)}* it);`),
    '#include "put.h"',
    ...types.flatMap(({ path, type }) => [
      `void put(${name(path)}* it) {`,
      `  put_count('{', ${fieldsOf(type).length});`,
      ...fieldsOf(type).map((field) => putField(field, path)),
      '}',
    ]),
    'void put_file(const std::string& schema, kaitai::kstream* io) {',
    ...schemas.map(({ meta: { id } }) => `  if (schema == "${id}") put(new ${id}_t(io));`),
    '}',
    '',
  ].join('\n');
}

/** An overload of `put` for each class, and `putFile`. */
export function nimGlue(schemas: Ksy[]): string {
  const types = schemas.flatMap(typesOf);
  function putField(field: Field, path: string[]): string {
    const getter = `it.\`${camelCase(field.id)}\``;
    const cases = structureCases(field, path).map((inner) => className(inner, '_'));
    const branches = cases.map((inner) => `if ${getter} != nil and ${getter} of ${inner}: put(${inner}(${getter})) el`);
    return `  guard((${cases.length > 0 ? `${branches.join('')}se: put(it.raw${pascalCase(field.id)})` : `put(${getter})`}))`;
  }
  return [
    ...schemas.map(({ meta }) => `import ${meta.id}`),
    ...types.map(({ path }) => `proc put(it: ${className(path, '_')})`),
    ...types.flatMap(({ path, type }) => [
      `proc put(it: ${className(path, '_')}) =`,
      '  if it == nil: putAbsent(); return',
      `  putCount('{', ${fieldsOf(type).length})`,
      ...fieldsOf(type).map((field) => putField(field, path)),
    ]),
    'proc putFile(schema, path: string) =',
    ...schemas.map(({ meta: { id } }) => `  if schema == "${id}": put(${pascalCase(id)}.fromFile(path))`),
    '',
  ].join('\n');
}

/** `Put` for each class, enum and switch, and `put_file`. */
export function rustGlue(schemas: Ksy[]): string {
  const implement = (path: string[], body: string): string =>
    `impl Put for ${path[0]}::${className(path, '_')} { fn put(&self) { ${body} } }`;
  function putSwitch(field: Field, path: string[]): string[] {
    if (typeof field.type !== 'object') return [];
    const structures = structureCases(field, path).map((inner) => className(inner, '_'));
    const bytes = '_' in field.type.cases ? [] : ['Bytes'];
    const variants =
      structures.length > 0 ? [...structures, ...bytes] : Object.values(field.type.cases).map(pascalCase);
    const arms = variants.map((variant) => `Self::${variant}(it) => it.put(),`);
    return [implement([...path, field.id], `match self { ${arms.join(' ')} }`)];
  }
  function putField(field: Field, path: string[]): string {
    const isNumberSwitch = typeof field.type === 'object' && !field.repeat && structureCases(field, path).length === 0;
    return `guard(|| self.r#${field.id}${isNumberSwitch ? '_enum' : ''}().put());`;
  }
  return [
    ...schemas.map(({ meta }) => `mod ${meta.id};`),
    ...schemas.flatMap(typesOf).flatMap(({ path, type }) => {
      const fields = fieldsOf(type);
      return [
        implement(path, [`put_count('{', ${fields.length});`, ...fields.map((one) => putField(one, path))].join('\n')),
        ...fields.flatMap((field) => putSwitch(field, path)),
        ...Object.keys(type.enums ?? {}).map((id) => implement([...path, id], 'i64::from(self).put()')),
      ];
    }),
    'fn put_file(schema: &str, io: &BytesReader) {',
    ...schemas.map(({ meta: { id } }) => `if schema == "${id}" { put_root::<${id}::${pascalCase(id)}>(io) }`),
    '}',
    '',
  ].join('\n');
}
