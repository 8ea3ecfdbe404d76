import { type Hint, wordHint } from './hints.js';
import { hex } from './text.js';

/**
 * The kinds of failure.
 *
 * - `malformed`: the data breaks its format's rules.
 * - `truncated`: the data ends too soon.
 * - `unsupported`: the data or the request is valid, but crikit does not handle it.
 * - `key`: a key is missing or wrong.
 * - `limit`: a value is past a format's limit or one of {@link LIMITS}.
 * - `argument`: the caller asked for something that makes no sense, such as a loop that ends before it starts.
 * - `io`: a file could not be read or written.
 */
export type ErrorCode = 'malformed' | 'truncated' | 'unsupported' | 'key' | 'limit' | 'argument' | 'io';

/** Where a problem is, and what to do about it. */
export interface ErrorContext {
  /** The format being read or written, such as `adx`. */
  format?: string;
  /** The byte offset, from the start of the file or entry. */
  offset?: number;
  /** The next step for the user, as a sentence, or as a code if the words depend on the front end. */
  hint?: string | Hint;
  /** The error behind this one. */
  cause?: unknown;
}

/** Every error that crikit throws, and every warning that it reports. `message` is ready to show. */
export class CrikitError extends Error {
  override readonly name = 'CrikitError';
  /** The kind of failure. */
  readonly code: ErrorCode;
  /** What is wrong, without the format, the offset or the hint. */
  readonly reason: string;
  /** The format being read or written. */
  readonly format: string | undefined;
  /** The byte offset, from the start of the file or entry. */
  readonly offset: number | undefined;
  /** The next step for the user. */
  readonly hint: string | undefined;
  /** That step as a code and its values, for a front end that has better words for it. */
  readonly advice: Hint | undefined;
  /** `message` without the hint. */
  readonly summary: string;

  /** @param reason What is wrong, in lower case and without a full stop, naming the field and its value. */
  constructor(code: ErrorCode, reason: string, { format, offset, hint, cause }: ErrorContext = {}) {
    const what = format === undefined ? reason : `${format.toUpperCase()}: ${reason}`;
    const where = offset === undefined ? '' : ` (at offset ${hex(offset)})`;
    const words = typeof hint === 'object' ? wordHint(hint) : hint;
    super(`${what}${where}${words === undefined ? '' : `. ${words}`}`, { cause });
    this.summary = what + where;
    this.code = code;
    this.reason = reason;
    this.format = format;
    this.offset = offset;
    this.hint = words;
    this.advice = typeof hint === 'object' ? hint : undefined;
  }
}
