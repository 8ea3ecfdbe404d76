import { createHash } from 'node:crypto';

export const sha256 = (bytes: NodeJS.ArrayBufferView): string => createHash('sha256').update(bytes).digest('hex');

/** The most that any of our samples differs from theirs, times a sign. Infinite if they have fewer. */
export function largestDifference(ours: Int16Array, theirs: Int16Array, sign = 1): number {
  if (theirs.length < ours.length) return Infinity;
  let worst = 0;
  for (let at = 0; at < ours.length; at++) worst = Math.max(worst, Math.abs(ours[at] - sign * theirs[at]));
  return worst;
}
