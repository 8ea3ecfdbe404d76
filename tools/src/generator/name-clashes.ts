import { fieldsOf, type Ksy, type KsyType } from './ksy.js';

function clashingNames(type: KsyType): string[] {
  const nested = { ...type.types, ...type.enums };
  return [
    ...fieldsOf(type).flatMap(({ id }) => (id in nested ? [id] : [])),
    ...Object.values(type.types ?? {}).flatMap(clashingNames),
  ];
}

/** C# forbids a property and a nested type of one name, so such types and enums get the suffix `_type`. */
export function withoutNameClashes(schema: Ksy): Ksy {
  const clashes = new Set(clashingNames(schema));
  const rename = (name: string): string => (clashes.has(name) ? `${name}_type` : name);
  const renameEnums = (expression: string): string => expression.replace(/\w+(?=::)/g, rename);

  function visit(node: unknown, key: string, parentKey: string): unknown {
    if (typeof node === 'string') {
      const namesType = key === 'type' || key === 'enum' || parentKey === 'cases';
      return renameEnums(namesType ? node.replace(/^\w+\b(?!::)/, rename) : node);
    }
    if (Array.isArray(node)) return node.map((item) => visit(item, '', key));
    if (typeof node !== 'object' || node === null) return node;
    const renameKey = key === 'types' || key === 'enums' ? rename : renameEnums;
    return Object.fromEntries(Object.entries(node).map(([id, child]) => [renameKey(id), visit(child, id, key)]));
  }
  return visit(schema, '', '') as Ksy;
}
