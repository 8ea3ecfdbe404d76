import { KaitaiStream } from '@crikit/parsers/runtime';
import { camelCase, fieldsOf, pascalCase, typesOf, withImports } from '../generator/ksy.js';
import type { Limit } from '../generator/limits.js';
import type { Dumped } from './dump.js';

interface Field {
  id: string;
  /** The numbers that its enum lists. */
  listed?: number[];
  isSwitch: boolean;
}

type Parser = new (stream: KaitaiStream) => object;

const UNREADABLE = Symbol('unreadable');

function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    return UNREADABLE;
  }
}

function isZero(theirs: Dumped): boolean {
  if (theirs.kind === 'list') return theirs.items.length === 0;
  return theirs.kind === 'value' && /^(?:0(?:\.0+)?|false|)$/.test(theirs.bytes.toString());
}

function isSameValue(ours: unknown, bytes: Buffer): boolean {
  if (ours instanceof Uint8Array) return bytes.equals(ours);
  // Go, Rust and Nim have one type for bytes and for a list of `u1`.
  if (Array.isArray(ours)) return ours.length === bytes.length && ours.every((item, at) => item === bytes[at]);
  const text = bytes.toString();
  // Perl's and PHP's false is an empty string.
  if (typeof ours === 'boolean') return (ours ? /^(?:true|1)$/i : /^(?:false|0|)$/i).test(text);
  return typeof ours === 'number' ? text !== '' && Number(text) === ours : text === ours;
}

/** Compares all but two lists or two structures. */
function isAlike(ours: unknown, theirs: Dumped, limits: readonly Limit[], field?: Field): boolean {
  if (ours === UNREADABLE) return theirs.kind === 'unreadable' || limits.includes('checksNothing');
  if (ours === undefined) {
    const mayBeZero =
      limits.includes('absentIsZero') || (limits.includes('absentSwitchIsZero') && field?.isSwitch === true);
    return theirs.kind === 'absent' || (mayBeZero && isZero(theirs));
  }
  if (theirs.kind === 'value') return isSameValue(ours, theirs.bytes);
  const isUnlisted = field?.listed?.includes(ours as number) === false;
  return !('items' in theirs) && isUnlisted && limits.includes('dropsUnlistedEnums');
}

function describeOurs(ours: unknown): string {
  if (ours === UNREADABLE) return 'unreadable';
  if (ours === undefined) return 'absent';
  if (ours instanceof Uint8Array) return `${ours.length} bytes`;
  if (Array.isArray(ours)) return `a list of ${ours.length}`;
  return typeof ours === 'object' ? 'a structure' : JSON.stringify(ours);
}

function describeTheirs(theirs: Dumped): string {
  if (theirs.kind === 'value') return JSON.stringify(theirs.bytes.toString('latin1', 0, 40));
  return 'items' in theirs ? `a ${theirs.kind} of ${theirs.items.length}` : theirs.kind;
}

/** Compares dumps with what crikit's own parser of one schema reads. */
export class Reference {
  private constructor(
    private readonly parser: Parser,
    private readonly fieldsByClass: Map<unknown, Field[]>,
  ) {}

  static async of(id: string): Promise<Reference> {
    const fieldsByClass = new Map<unknown, Field[]>();
    for (const schema of withImports([id])) {
      const module: unknown = await import(`@crikit/parsers/${schema.meta.id}`);
      for (const { path, type } of typesOf(schema)) {
        const enums = { ...schema.enums, ...type.enums };
        fieldsByClass.set(
          path.reduce((owner, name) => Reflect.get(owner as object, pascalCase(name)), module),
          fieldsOf(type).map((field) => ({
            id: field.id,
            isSwitch: typeof field.type === 'object',
            listed: field.enum === undefined ? undefined : Object.keys(enums[field.enum]).map(Number),
          })),
        );
      }
    }
    const [root] = fieldsByClass.keys();
    return new Reference(root as Parser, fieldsByClass);
  }

  /** Whether ours reads a file. */
  accepts(file: Uint8Array): boolean {
    return this.parse(file) !== UNREADABLE;
  }

  /** The first place where a file's dump differs from ours, with both values. */
  firstDifference(file: Uint8Array, theirs: Dumped, limits: readonly Limit[]): string | undefined {
    return this.compare(this.parse(file), theirs, limits);
  }

  private parse(file: Uint8Array): unknown {
    return attempt(() => new this.parser(new KaitaiStream(file)));
  }

  private compare(ours: unknown, theirs: Dumped, limits: readonly Limit[], field?: Field): string | undefined {
    const mismatch = (): string => `: ${describeTheirs(theirs)}, where ours is ${describeOurs(ours)}`;
    if (!('items' in theirs) || typeof ours !== 'object' || ours === null) {
      return isAlike(ours, theirs, limits, field) ? undefined : mismatch();
    }

    const fields = this.fieldsByClass.get(ours.constructor);
    const length = theirs.kind === 'structure' ? fields?.length : Array.isArray(ours) ? ours.length : undefined;
    if (length !== theirs.items.length) return mismatch();
    for (const [index, item] of theirs.items.entries()) {
      const inner = fields?.[index];
      const value = attempt(() => Reflect.get(ours, inner ? camelCase(inner.id) : index));
      const difference = this.compare(value, item, limits, inner ?? field);
      if (difference !== undefined) return `${inner ? `.${inner.id}` : `[${index}]`}${difference}`;
    }
    return undefined;
  }
}
