import { CrikitError } from './errors.js';
import type { Hint } from './hints.js';
import type { ReportOptions } from './options.js';

/** A rule of CRI's player that a file breaks. */
export interface Breach {
  /** The rule's number in the format reference, such as `AFS 1`. Null for a fault that no rule there covers. */
  readonly rule: string | null;
  /** An `error` is a certain break, a `warning` depends on the game, and a `note` is only worth knowing. */
  readonly severity: 'error' | 'warning' | 'note';
  /** What is wrong, in lower case and without a full stop. */
  readonly fault: string;
  /** What the player would do. It follows "so". */
  readonly effect: string;
  /** How to mend it. */
  readonly remedy: string | Hint;
}

/** A breach as an error or a warning of a writer. */
export function breachError({ fault, effect, remedy }: Breach, format: string): CrikitError {
  return new CrikitError('unsupported', `${fault}, so ${effect}`, { format, hint: remedy });
}

/**
 * Throws for a certain break in what a writer is about to write, and warns of the others.
 *
 * @param inherited The original's breaches. Its game evidently does not mind those rules.
 */
export function reportBreaches(
  breaches: readonly Breach[],
  inherited: readonly Breach[],
  format: string,
  options: ReportOptions,
): void {
  const fresh = breaches.filter(({ rule }) => !inherited.some((other) => other.rule === rule));
  const certain = fresh.find(({ severity }) => severity === 'error');
  if (certain) throw breachError(certain, format);
  for (const breach of fresh) if (breach.severity === 'warning') options.onWarning?.(breachError(breach, format));
}
