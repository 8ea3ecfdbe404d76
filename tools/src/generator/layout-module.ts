import { fieldBits, itemBits, placeFields } from './field-layout.js';
import { camelCase, type Ksy, type KsyField, type KsyType, pascalCase, typesOf } from './ksy.js';

const PLACE = `/** Where a field is, counted from the start of its type, or for an instance from that of its stream. */
export interface Place {
  readonly startBit: number;
  /** The size of the field, or of one item if it repeats. */
  readonly bits: number;
  /** The number of items, if it repeats. */
  readonly count?: number;
  /** The byte order of a number. Absent if a parameter decides it. */
  readonly isBigEndian?: boolean;
}`;

function byteOrderOf({ type }: KsyField, owner: KsyType, schema: Ksy): boolean | undefined {
  const number = typeof type === 'string' ? /^([usfb])\d+(le|be)?$/.exec(type) : null;
  if (!number) return undefined;
  const meta = { ...schema.meta, ...owner.meta };
  const order = number.at(2) ?? (number[1] === 'b' ? (meta['bit-endian'] ?? 'be') : meta.endian);
  return typeof order === 'string' ? order === 'be' : undefined;
}

/** The fields of a type whose place and size do not depend on the data. */
function placesOf(type: KsyType, schema: Ksy): [name: string, place: object][] {
  const instances = Object.entries(type.instances ?? {}).map(([id, field]) => ({
    field: { ...field, id },
    startBit: typeof field.pos === 'number' ? 8 * field.pos : undefined,
    bits: fieldBits(field, schema),
  }));
  return [...placeFields(type, schema), ...instances].flatMap(({ field, startBit, bits }) => {
    if (field.id === undefined || startBit === undefined || bits === undefined) return [];
    const isBigEndian = byteOrderOf(field, type, schema);
    return [
      [camelCase(field.id), { startBit, bits: itemBits(field, schema), count: field['repeat-expr'], isBigEndian }],
    ];
  });
}

/** For a writer, which needs widths and byte orders besides offsets: a module with the places in each type. */
export function layoutModule(schema: Ksy): Record<string, string> {
  const heading = `// Generated from ${schema.meta.id}.ksy for crikit's packages. It may change in any release.`;
  const types = typesOf(schema).map(({ path, type }) => ({
    name: (path.length > 1 ? path.slice(1) : path).map(pascalCase).join(''),
    places: placesOf(type, schema),
  }));
  const source = types.map(
    ({ name, places }) => `export const ${name} = ${JSON.stringify(Object.fromEntries(places))};`,
  );
  const declarations = types.map(
    ({ name, places }) =>
      `export const ${name}: { ${places.map(([field]) => `readonly ${field}: Place;`).join(' ')} };`,
  );
  return {
    [`internal/${schema.meta.id}_layout.js`]: [heading, ...source, ''].join('\n'),
    [`internal/${schema.meta.id}_layout.d.ts`]: [heading, PLACE, ...declarations, ''].join('\n'),
  };
}
