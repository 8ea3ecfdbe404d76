import type { Entry } from '../container.js';
import { CrikitError } from '../errors.js';

/** Throws unless entry `index` exists and every other is intact, since a rebuilt archive would hide their damage. @internal */
export function checkReplaceable(entries: readonly Entry[], index: number, format: string): void {
  if (!(index in entries)) throw new CrikitError('argument', `there is no entry ${index}`, { format });
  const other = entries.find((entry) => entry.damage && entry.index !== index)?.damage;
  if (!other) return;
  const hint = 'Extract the intact entries and pack them again.';
  throw new CrikitError(other.code, other.reason, { format, offset: other.offset, hint });
}
