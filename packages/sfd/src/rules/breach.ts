import type { Breach } from '@crikit/core/internal';

const REMUX = 'Extract its streams and mux them again.';

/** A breach of a Sofdec rule, or with null a fault that no numbered rule covers. */
export function breach(
  rule: number | null,
  severity: Breach['severity'],
  fault: string,
  effect: string,
  remedy: Breach['remedy'] = REMUX,
): Breach {
  return { rule: rule === null ? null : `Sofdec ${rule}`, severity, fault, effect, remedy };
}
