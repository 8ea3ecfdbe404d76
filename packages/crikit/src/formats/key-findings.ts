import { type AdxKeyFinding, formatAdxKey } from '@crikit/adx-crypto';
import type { KeyFinding } from '../format.js';

const LISTED_KEYS = 128;

/** A finding with its keys as text. */
export function toKeyFinding(finding: AdxKeyFinding): KeyFinding {
  return { ...finding, keys: finding.keys.slice(0, LISTED_KEYS).map(formatAdxKey) };
}
