import { CrikitError } from './errors.js';
import { fromBase64 } from './text.js';

/** A value that JSON can hold. */
export type Json = string | number | boolean | null | readonly Json[] | JsonObject;

/** A JSON object. */
export interface JsonObject {
  readonly [key: string]: Json | undefined;
}

const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/**
 * Reads settings that a user may have edited by hand. Each getter gives undefined for a field that is absent or null,
 * and throws an error that names the field if it has the wrong type.
 */
export class SettingsReader {
  /** The settings as they were given. */
  readonly values: JsonObject;
  readonly #path: string;

  /** @param path How errors refer to these settings, as in `entries[3]`. */
  constructor(values: unknown, path: string) {
    if (!isObject(values)) throw new CrikitError('malformed', `${path} must be an object`);
    this.values = values;
    this.#path = path;
  }

  /** The error for a field whose value will not do. `expected` completes "must be". */
  invalid(key: string, expected: string): CrikitError {
    const found = key in this.values ? JSON.stringify(this.values[key]).slice(0, 60) : 'missing';
    return new CrikitError('malformed', `"${key}" in ${this.#path} must be ${expected}, but is ${found}`);
  }

  #get<T extends Json>(key: string, expected: string, accepts: (value: Json) => value is T): T | undefined {
    const value = this.values[key] ?? undefined;
    if (value === undefined || accepts(value)) return value;
    throw this.invalid(key, expected);
  }

  /** A whole number from `min` to `max`. */
  integer(key: string, min = 0, max = 0xffffffff): number | undefined {
    const inRange = (value: Json): value is number =>
      Number.isInteger(value) && Number(value) >= min && Number(value) <= max;
    return this.#get(key, `a whole number from ${min} to ${max}`, inRange);
  }

  /** Text. */
  string(key: string): string | undefined {
    return this.#get(key, 'text', (value) => typeof value === 'string');
  }

  /** True or false. */
  boolean(key: string): boolean | undefined {
    return this.#get(key, 'true or false', (value) => typeof value === 'boolean');
  }

  /** One of a few values. */
  choice<T extends string | number>(key: string, choices: readonly T[]): T | undefined {
    const expected = `one of ${choices.map((choice) => JSON.stringify(choice)).join(', ')}`;
    return this.#get(key, expected, (value): value is T => choices.includes(value as T));
  }

  /** Bytes written as hexadecimal. */
  hexBytes(key: string): Uint8Array | undefined {
    const isHex = (value: Json): value is string =>
      typeof value === 'string' && value.length % 2 === 0 && /^[\da-f]*$/i.test(value);
    const text = this.#get(key, 'pairs of hexadecimal digits', isHex);
    return text === undefined ? undefined : Uint8Array.from(text.match(/../g) ?? [], (pair) => parseInt(pair, 16));
  }

  /** Bytes written as base64. */
  base64Bytes(key: string): Uint8Array | undefined {
    const text = this.string(key);
    try {
      return text === undefined ? undefined : fromBase64(text);
    } catch {
      throw this.invalid(key, 'base64');
    }
  }

  /** A nested object. */
  object(key: string): SettingsReader | undefined {
    const value = this.#get(key, 'an object', isObject);
    return value === undefined ? undefined : new SettingsReader(value, `"${key}" in ${this.#path}`);
  }

  /** A list of objects. */
  objects(key: string): SettingsReader[] | undefined {
    const list = this.#get(key, 'a list', (value): value is readonly Json[] => Array.isArray(value));
    return list?.map((value, index) => new SettingsReader(value, `${key}[${index}] of ${this.#path}`));
  }
}
