import { CrikitError, type Hint } from '@crikit/core';
import { type Breach, wordHint } from '@crikit/core/internal';

/** Something that {@link verify} found. */
export interface Finding {
  /** A `problem` is a certain fault of the file, a `difference` is one from the original, and a `note` is neither. */
  readonly kind: 'problem' | 'difference' | 'note';
  /** Problems and differences are errors. A note is a `warning` if it depends on the game whether it matters. */
  readonly severity: 'error' | 'warning' | 'note';
  /** The entry that it is in, at each level of nesting. Empty for the file itself. */
  readonly path: readonly string[];
  /** The indexes of those entries. */
  readonly indexes: readonly number[];
  /** What was found, what CRI's player would do and how to mend it, in plain words. */
  readonly message: string;
  /** The rule of the format reference that is broken, such as `AFS 1`. */
  readonly rule?: string;
  /** `message` without how to mend it. */
  readonly summary: string;
  /** How to mend it as a code, for a front end that has better words for it. */
  readonly advice?: Hint;
}

/** A finding, before it is known where it is. */
export type Remark = Omit<Finding, 'path' | 'indexes'>;

function remark(severity: Finding['severity'], summary: string, remedy?: string | Hint): Remark {
  const words = typeof remedy === 'object' ? wordHint(remedy) : remedy;
  const advice = typeof remedy === 'object' ? { advice: remedy } : {};
  return {
    kind: severity === 'error' ? 'problem' : 'note',
    severity,
    message: words ? `${summary}. ${words}` : summary,
    summary,
    ...advice,
  };
}

export const noteOf = (text: string, hint?: Hint): Remark => remark('note', text, hint);
export const differenceOf = (text: string, remedy?: string | Hint): Remark => ({
  ...remark('error', text, remedy),
  kind: 'difference',
});
export const remarkOfError = (error: CrikitError, severity: Finding['severity'] = 'error'): Remark =>
  remark(severity, error.summary, error.advice ?? error.hint);

export function remarkOfBreach({ rule, severity, fault, effect, remedy }: Breach): Remark {
  const found = remark(severity, `${fault}, so ${effect}${rule ? ` (rule ${rule})` : ''}`, remedy);
  return rule ? { ...found, rule } : found;
}

/** A remark that the original earns too. Its game evidently accepts that. */
export const inherited = ({ summary, rule }: Remark): Remark => ({
  ...remark('note', `${summary} (as in the original)`),
  ...(rule && { rule }),
});

/** A finding as an error or a warning. */
export function findingError({ path, summary, message, advice }: Finding, hint?: Hint): CrikitError {
  const remedy = hint ?? advice ?? (message.slice(summary.length + 2) || undefined);
  return new CrikitError('unsupported', [...path, summary].join(': '), { hint: remedy });
}
