// Where each schema's fields lie, as constants, for code that cannot afford a parser: the tests that tell formats apart
// must bundle small, and must match a damaged file that a parser would refuse.
import { contentBytes, placeFields, typeBits } from './field-layout.js';
import type { Ksy, KsyType } from './ksy.js';

type Constant = [name: string, value: number | string];

function constantsOf(type: KsyType, prefix: string, schema: Ksy): Constant[] {
  const bits = typeBits(type, schema);
  return [
    ...(bits === undefined ? [] : [[`${prefix}bytes`, bits / 8] as Constant]),
    ...placeFields(type, schema).flatMap(({ field: { id, contents }, startBit }): Constant[] => {
      if (id === undefined || startBit === undefined) return [];
      const place: Constant = [`${prefix}${id}_at`, startBit >> 3];
      return contents === undefined ? [place] : [place, [prefix + id, String.fromCharCode(...contentBytes(contents))]];
    }),
    ...Object.entries(type.instances ?? {}).flatMap(([id, { pos, contents }]): Constant[] => [
      ...(typeof pos === 'number' ? [[`${prefix}${id}_at`, pos] as Constant] : []),
      ...(contents === undefined ? [] : [[prefix + id, String.fromCharCode(...contentBytes(contents))] as Constant]),
    ]),
    ...Object.entries(type.types ?? {}).flatMap(([id, inner]) => constantsOf(inner, `${prefix}${id}_`, schema)),
  ];
}

/** For a field `x` of the type `t`: `T_X_AT`, its offset, and `T_X`, its fixed contents. `T_BYTES` is the type's size. */
export function offsetModules(schemas: readonly Ksy[]): Record<string, string> {
  return Object.fromEntries(
    schemas.flatMap((schema) => {
      const lines = constantsOf(schema, '', schema).map(
        ([name, value]) => `const ${name.toUpperCase()} = ${JSON.stringify(value)};\n`,
      );
      const module = (keyword: string): string =>
        `// Generated from ${schema.meta.id}.ksy for crikit's packages. It may change in any release.\nexport {};\n${lines.map((line) => `${keyword} ${line}`).join('')}`;
      return [
        [`internal/${schema.meta.id}.js`, module('export')],
        [`internal/${schema.meta.id}.d.ts`, module('export declare')],
      ];
    }),
  );
}
