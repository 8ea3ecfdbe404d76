import { bitWidth, type Ksy, type KsyField, type KsyType, readSchema } from './ksy.js';

/** A sequence field and where it lies. A number is missing where it depends on the data. */
export interface PlacedField {
  field: KsyField;
  startBit: number | undefined;
  bits: number | undefined;
}

/** The type that a name stands for, and the schema that defines it. Undefined for a built-in type. */
export function resolveType(reference: string, schema: Ksy): { owner: Ksy; name?: string; type: KsyType } | undefined {
  const path = reference.replace(/\(.*/s, '').split('::');
  const isImported = schema.meta.imports?.includes(path[0]) ?? false;
  const owner = isImported ? readSchema(path[0]) : schema;
  const name = path.at(isImported ? 1 : 0);
  const type = name === undefined ? owner : owner.types?.[name];
  return type && { owner, name, type };
}

/** The bytes that a field must hold. */
export function contentBytes(contents: NonNullable<KsyField['contents']>): number[] {
  return [contents].flat().flatMap((part) => (typeof part === 'number' ? [part] : [...Buffer.from(part)]));
}

const sum = (sizes: readonly (number | undefined)[]): number | undefined =>
  sizes.reduce((total, size) => (total === undefined || size === undefined ? undefined : total + size), 0);

/** The size of one item of a field, if that is fixed. */
export function itemBits(field: KsyField, schema: Ksy): number | undefined {
  if (field.contents !== undefined) return 8 * contentBytes(field.contents).length;
  if (typeof field.size === 'number') return 8 * field.size;
  if (field.size !== undefined || field['size-eos'] || typeof field.type !== 'string') return undefined;
  const target = resolveType(field.type, schema);
  return target ? typeBits(target.type, target.owner) : bitWidth(field);
}

/** The size of a whole field where it is present, if that is fixed. */
export function fieldBits(field: KsyField, schema: Ksy): number | undefined {
  const count = field.repeat === undefined ? 1 : field['repeat-expr'];
  if (typeof count !== 'number') return undefined;
  const bits = itemBits(field, schema);
  return bits === undefined ? undefined : count * bits;
}

/** The field and the values in a condition such as `tag == tag::a or tag == 0x62`. */
function enumTest(condition: string): { field: string; values: string[] } | undefined {
  const terms = condition.split(' or ').map((term) => /^(\w+) == (\w+::\w+|0x\w+)$/.exec(term)?.slice(1) ?? []);
  const field = terms[0].at(0);
  return field && terms.every(([name]) => name === field)
    ? { field, values: terms.map(([, value]) => value) }
    : undefined;
}

/** Whether two conditions cannot both hold: one negates the other, or they test one field for different values. */
function areExclusive(one: string, other: string): boolean {
  const [first, second] = [enumTest(one), enumTest(other)];
  if (!first || !second) return one === `not ${other}` || other === `not ${one}`;
  return first.field === second.field && !first.values.some((value) => second.values.includes(value));
}

/** The room that some fields take when a condition holds. Fields that it rules out are absent. */
function bitsGiven(fields: readonly KsyField[], condition: string | undefined, schema: Ksy): number | undefined {
  return sum(
    fields.map((field) => {
      if (field.if === undefined || field.if === condition) return fieldBits(field, schema);
      return condition !== undefined && areExclusive(field.if, condition) ? 0 : undefined;
    }),
  );
}

/** The room that some fields take whatever the data. A choice of two forms counts if they are equally long. */
function fixedBits(fields: readonly KsyField[], schema: Ksy): number | undefined {
  const condition = fields.find((field) => field.if !== undefined)?.if;
  const bits = bitsGiven(fields, condition, schema);
  if (condition === undefined) return bits;
  const opposite = condition.startsWith('not ') ? condition.slice('not '.length) : `not ${condition}`;
  return bits === bitsGiven(fields, opposite, schema) ? bits : undefined;
}

/** The size of a type's sequence, if that is fixed. */
export function typeBits(type: KsyType, schema: Ksy): number | undefined {
  return type.seq && fixedBits(type.seq, schema);
}

/** Places a type's sequence fields. */
export function placeFields({ seq = [] }: KsyType, schema: Ksy): PlacedField[] {
  return seq.map((field, index) => {
    const earlier = seq.slice(0, index);
    const startBit = fixedBits(earlier, schema) ?? bitsGiven(earlier, field.if, schema);
    return { field, startBit, bits: fieldBits(field, schema) };
  });
}

/** An offset in hex, with the bit after a dot if it is inside a byte. */
export function offsetText(bit: number): string {
  const byte = `0x${(bit >> 3).toString(16).toUpperCase().padStart(2, '0')}`;
  return bit % 8 === 0 ? byte : `${byte}.${bit % 8}`;
}

/** A size in bytes, or in bits if it is not a whole number of bytes. */
export function sizeText(bits: number): string {
  const [count, unit] = bits % 8 === 0 ? [bits / 8, 'byte'] : [bits, 'bit'];
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}
