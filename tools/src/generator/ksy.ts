import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { workspacePath } from '../host/workspace.js';

/** A sequence field, an instance or a parameter of a `.ksy` type. */
export interface KsyField {
  id?: string;
  doc?: string;
  type?: string | { 'switch-on': string; cases: Record<string, string> };
  contents?: string | (string | number)[];
  size?: string | number;
  'size-eos'?: boolean;
  enum?: string;
  repeat?: string;
  'repeat-expr'?: string | number;
  if?: string;
  pos?: string | number;
  value?: string | number | boolean;
}

/** A `.ksy` type. */
export interface KsyType {
  meta?: { endian?: string | object; 'bit-endian'?: string };
  doc?: string;
  params?: KsyField[];
  seq?: KsyField[];
  instances?: Record<string, KsyField>;
  types?: Record<string, KsyType>;
  enums?: Record<string, Record<string, string | { id: string; doc?: string }>>;
}

/** A whole `.ksy` file. */
export interface Ksy extends KsyType {
  meta: KsyType['meta'] & { id: string; title?: string; imports?: string[] };
}

/** The ids of all schemas. */
export function schemaIds(): string[] {
  const files = readdirSync(workspacePath('schemas')).filter((file) => file.endsWith('.ksy'));
  return files.map((file) => file.slice(0, -'.ksy'.length)).sort();
}

/** Reads one schema. */
export function readSchema(id: string): Ksy {
  return parse(readFileSync(workspacePath('schemas', `${id}.ksy`), 'utf8')) as Ksy;
}

/** Some schemas and those that they import, each once. */
export function withImports(ids: readonly string[]): Ksy[] {
  const imported = ids.flatMap((id) => withImports(readSchema(id).meta.imports ?? []).map(({ meta }) => meta.id));
  return [...new Set([...ids, ...imported])].map(readSchema);
}

/** A type, with the ids that lead to it from its schema's. */
export interface NestedType {
  path: string[];
  type: KsyType;
}

/** A schema's own type, and all that it defines. */
export function typesOf(schema: Ksy): NestedType[] {
  const below = (path: string[], type: KsyType): NestedType[] => [
    { path, type },
    ...Object.entries(type.types ?? {}).flatMap(([id, inner]) => below([...path, id], inner)),
  ];
  return below([schema.meta.id], schema);
}

/** A type's sequence fields and then its instances, each with its id. */
export function fieldsOf(type: KsyType): (KsyField & { id: string })[] {
  return [
    ...(type.seq ?? []).map((field, index) => ({ ...field, id: field.id ?? `_unnamed${index}` })),
    ...Object.entries(type.instances ?? {}).map(([id, field]) => ({ ...field, id })),
  ];
}

/** The name that the compiler gives a class. */
export function pascalCase(id: string): string {
  return id.replace(/(?:^|_)(.)/g, (_match, letter: string) => letter.toUpperCase());
}

/** The name that the compiler gives a JavaScript property. */
export function camelCase(id: string): string {
  return id.replace(/(?<!^)_(.)/g, (_match, letter: string) => letter.toUpperCase());
}

/** How many bits a field of a number type takes, or undefined for any other field. */
export function bitWidth(field: KsyField): number | undefined {
  const match = typeof field.type === 'string' ? /^([usfb])(\d+)(?:le|be)?$/.exec(field.type) : null;
  return match ? Number(match[2]) * (match[1] === 'b' ? 1 : 8) : undefined;
}
