import { viewOf } from '@crikit/core';
import type { Format } from '../format.js';

/** Rules out most other files before any more is read or loaded: the first entry must lie inside the stated bodies. */
function mayBeMix(head: Uint8Array): boolean {
  if (head.length < 22) return false;
  const view = viewOf(head);
  const hasFlags = view.getUint16(0, true) === 0;
  if (hasFlags && view.getUint16(2, true) > 1) return view.getUint16(2, true) <= 3;
  const index = hasFlags ? 4 : 0;
  return view.getUint16(index, true) > 0 && view.getUint32(index + 10, true) <= view.getUint32(index + 2, true);
}

export const mix: Format = {
  id: 'mix',
  label: 'Westwood MIX archive',
  extension: 'mix',
  kind: 'container',
  can: ['list', 'edit'],
  matches: async (head, source) => mayBeMix(head) && (await import('@crikit/westwood')).isMix(source),
  load: () => import('./mix-handler.js'),
  idsOfName: async (name) => (await import('@crikit/westwood')).mixIdsOf(name),
};
