import { CrikitError, type ErrorContext } from './errors.js';

/** Bounds on what a file or a request may demand, set above what games hold. Past them crikit refuses at once. */
export const LIMITS = {
  /** Channels in one sound. */
  channels: 255,
  /** Samples a second. */
  sampleRate: 1_000_000,
  /** Entries in one container. */
  entries: 262_144,
  /** Containers inside containers. */
  nesting: 8,
  /** Entries in one file's whole tree of containers. */
  treeEntries: 1_048_576,
  /** Bytes of output for each byte of a file, where a header alone could ask for more. */
  expansion: 4096,
  /** Passes of a loop. */
  loops: 10_000,
  /** Seconds of fade-out. */
  fadeSeconds: 3600,
} as const;

/**
 * Throws a `limit` error unless `value` is at most `limit`. `what` names the value, as in `the entry count`.
 * @internal
 */
export function checkLimit(what: string, value: number, limit: number, context?: ErrorContext): void {
  if (!(value <= limit)) throw new CrikitError('limit', `${what} is ${value}, over the limit of ${limit}`, context);
}
