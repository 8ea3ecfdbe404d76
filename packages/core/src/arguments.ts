// Types do not reach callers in JavaScript, so each public function checks what it is given.
import { CrikitError } from './errors.js';

/** Says what a value must be, if it is not that. */
export type Rule = (value: unknown) => string | false;

/** Rules by the names of the options that they are for. */
export type Rules = Readonly<Record<string, Rule>>;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 80));
  if (!isObject(value) && typeof value !== 'function') return String(value);
  const kind = (value as { constructor?: { name: string } }).constructor?.name ?? 'Object';
  return `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind}`;
}

/** The error for an argument or an option that is not what it must be. */
export function badArgument(name: string, value: unknown, wanted: string, hint?: string): CrikitError {
  return new CrikitError('argument', `${name} is ${describe(value)}, and must be ${wanted}`, {
    hint: value instanceof Promise ? 'Await it first.' : hint,
  });
}

export function checkArgument(name: string, value: unknown, rule: Rule): void {
  const wanted = rule(value);
  if (wanted) throw badArgument(name, value, wanted);
}

export const oneOf =
  (...choices: unknown[]): Rule =>
  (value) =>
    !choices.includes(value) && `one of ${choices.map(describe).join(', ')}`;

export const wholeNumber =
  (least = 0, most = Infinity): Rule =>
  (value) =>
    !(Number.isInteger(value) && (value as number) >= least && (value as number) <= most) &&
    `a whole number from ${least}${most === Infinity ? '' : ` to ${most}`}`;

export const listOf =
  (rule: Rule): Rule =>
  (value) => {
    if (!Array.isArray(value)) return 'an array';
    const wanted = value.map(rule).find(Boolean);
    return wanted ? `an array in which each is ${wanted}` : false;
  };

export const instanceOf =
  (type: new () => unknown): Rule =>
  // What another frame or context made has only the same tag.
  (value) =>
    !(value instanceof type) &&
    Object.prototype.toString.call(value) !== `[object ${type.name}]` &&
    `of the type ${type.name}`;

export const A_NUMBER: Rule = (value) => !Number.isFinite(value) && 'a number';
export const A_STRING: Rule = (value) => typeof value !== 'string' && 'a string';
export const A_BOOLEAN: Rule = (value) => typeof value !== 'boolean' && 'true or false';
export const AN_OBJECT: Rule = (value) => !isObject(value) && 'an object';
export const A_FUNCTION: Rule = (value) => typeof value !== 'function' && 'a function';

/** A number has too few digits for a code. */
export const A_KEY: Rule = (value) =>
  !(['string', 'bigint'].includes(typeof value) || (isObject(value) && 'multiplier' in value)) &&
  'a string or a bigint';

const orNull =
  (rule: Rule): Rule =>
  (value) =>
    value !== null && rule(value);

/** The options that mean the same in every package. */
const SHARED_RULES: Rules = {
  onWarning: /* @__PURE__ */ orNull(A_FUNCTION),
  onNote: /* @__PURE__ */ orNull(A_FUNCTION),
  onProgress: /* @__PURE__ */ orNull(A_FUNCTION),
  signal: /* @__PURE__ */ orNull((value) => !(isObject(value) && 'aborted' in value) && 'an AbortSignal'),
  key: /* @__PURE__ */ orNull(A_KEY),
  subkey: /* @__PURE__ */ orNull(/* @__PURE__ */ wholeNumber(0, 0xffff)),
  effort: /* @__PURE__ */ oneOf('fast', 'normal', 'best'),
  spool: A_FUNCTION,
  findSibling: A_FUNCTION,
  listSiblings: A_FUNCTION,
};

/** Throws an `argument` error that names the first option to break a rule. One that is `undefined` counts as left out. */
export function checkOptions(options: unknown, rules: Rules = {}): void {
  checkArgument('options', options, AN_OBJECT);
  for (const name in options as object) {
    const value = (options as Record<string, unknown>)[name];
    const rule = value !== undefined && (Object.hasOwn(rules, name) ? rules : SHARED_RULES)[name];
    if (rule && !(name in Object.prototype)) checkArgument(name, value, rule);
  }
}

/** Throws unless the lists of a movie's streams are lists. */
export function checkStreams(streams: unknown): void {
  checkArgument('streams', streams, AN_OBJECT);
  const { video, audio = [], subtitles = [] } = streams as Record<string, unknown>;
  for (const [name, list] of Object.entries({ video, audio, subtitles })) checkArgument(name, list, instanceOf(Array));
}
