import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

const FIELD_ERROR = `
export class FieldError extends Error {
  constructor(check, stream, field, size) {
    super(field + ': ' + check.message);
    this.name = 'FieldError';
    this.field = field;
    this.actual = check.actual;
    this.expected = check.expected;
    this.min = check.min;
    this.max = check.max;
    this.byteOffset = stream.byteOffset + stream.pos - (size || check.actual?.length || 0);
  }
}
`;

/** Written here because the runtime's own typings fail under `nodenext`. */
export const RUNTIME_DECLARATIONS = `/** The stream that a generated parser reads. */
export class KaitaiStream {
  constructor(bytes: Uint8Array);
  readonly pos: number;
  readonly size: number;
  /** Where the stream starts in the underlying ArrayBuffer. */
  readonly byteOffset: number;
  seek(position: number): void;
  alignToByte(): void;
  isEof(): boolean;
}

/** A field failed its \`valid\` or \`contents\` check. */
export class FieldError extends Error {
  private constructor();
  /** The field's id in the schema. */
  readonly field: string;
  readonly actual: unknown;
  readonly expected: unknown;
  readonly min: number | undefined;
  readonly max: number | undefined;
  /** Where the field starts in the underlying ArrayBuffer. */
  readonly byteOffset: number;
}

/** What the schema says about a field of a debug parser. */
export interface DebugField {
  readonly id: string;
  readonly property: string;
  readonly doc: string;
  /** The width of a bit field. */
  readonly bits?: number;
  /** Whether it is an instance, read on first use. */
  readonly lazy: boolean;
}

/** Where a debug parser found a field. */
export interface DebugPosition {
  readonly start?: number;
  readonly end?: number;
  readonly ioOffset?: number;
  readonly arr?: readonly DebugPosition[];
  /** The names of the field's enum. */
  readonly names?: Readonly<Partial<Record<number, string>>>;
}

/** A value of a debug parser's type. It reads nothing until \`_read\` is called, and keeps what it read if that throws. */
export interface DebugStruct {
  readonly _debug: Readonly<Partial<Record<string, DebugPosition>>>;
  _read(): void;
  readonly [property: string]: unknown;
}

/** A class of a debug parser. Its nested types are its properties. */
export interface DebugType {
  new (stream: KaitaiStream, parent?: null, root?: null, ...params: unknown[]): DebugStruct;
  readonly fields: readonly DebugField[];
  readonly [nested: string]: unknown;
}
`;

/** The licence that must travel with the runtime. */
export function runtimeLicence(): string {
  return readFileSync(require.resolve('kaitai-struct/LICENSE'), 'utf8');
}

/** The runtime's helpers that no schema needs. They would be in every bundle. */
export const DROPPED_HELPERS =
  'processZlib|processXorOne|processXorMany|processRotateLeft|readBytesTermMulti|bytesTerminateMulti|ensureFixedContents|UnexpectedDataError|arrayMin|arrayMax';

/** Its errors are written for engines without classes, with helpers that would be in every bundle too. */
const ERROR_CLASS =
  /\(function \(_super\) \{\s*__extends\((\w+),[^]*?function \1\((.*)\) \{\s*var _this = _super\.call\(this(?:, )?(.*)\) \|\| this;([^]*?)return _this;[^]*?\}\(Error\)\)/g;

const asClass = (_all: string, _name: string, parameters: string, message: string, body: string): string =>
  `class extends Error { constructor(${parameters}) { super(${message}); ${(body.match(/this\.\w+ = .*/g) ?? []).join(' ')} } }`;

/** The kaitai-struct runtime as an ES module without its `require` calls, which break browser bundles. */
export function runtimeModule(): string {
  const umd = readFileSync(require.resolve('kaitai-struct/KaitaiStream.js'), 'utf8');
  const start = umd.indexOf("(function () { 'use strict';");
  const end = umd.lastIndexOf('}));');
  if (start < 0 || end < 0) throw new Error('The kaitai-struct runtime has an unexpected shape');
  const factory = umd
    .slice(start, end)
    .replace(new RegExp(`KaitaiStream\\.(prototype\\.)?(${DROPPED_HELPERS}) = [^]*?\\n {8}\\}.*;\\n`, 'g'), '')
    .replace(ERROR_CLASS, asClass)
    .replace(/(?<='use strict';)[^]*?(?=\n {4}\/\*\*\n|\n {4}var KaitaiStream =)/, '')
    .replace(
      /if \(typeof TextDecoder === 'function'\)[\s\S]*?\n {12}\}\n/,
      'return new TextDecoder(encoding).decode(arr);\n}\n',
    );
  if (/\brequire\(|\bBuffer\./.test(factory)) throw new Error('The kaitai-struct runtime still refers to Node');
  if (/__extends|extendStatics/.test(factory))
    throw new Error('The kaitai-struct runtime has an unknown kind of class');
  return [
    '/*! The kaitai-struct runtime, by the Kaitai Project, Apache-2.0. Changed: an ES module with classes, without iconv-lite and some helpers. */',
    `export const KaitaiStream = /* @__PURE__ */ ${factory}})();`,
    FIELD_ERROR,
  ].join('\n');
}
