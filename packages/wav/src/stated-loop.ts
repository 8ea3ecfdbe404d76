import { CrikitError, type Loop, type ReportOptions } from '@crikit/core';

/** A file's loop or, if it cannot be played, its numbers for display. */
export interface CheckedLoop {
  loop: Loop | null;
  invalidLoop?: string;
}

/**
 * Keeps the loop that a file states if it lies inside the audio, and otherwise warns.
 *
 * @param where The format's id, and what holds the loop, as in `the smpl chunk's`.
 */
export function checkStatedLoop(
  stated: Loop | null,
  sampleCount: number,
  { format, holder }: { format: string; holder: string },
  options: ReportOptions,
): CheckedLoop {
  if (!stated || (stated.start >= 0 && stated.start < stated.end && stated.end <= sampleCount)) return { loop: stated };
  const invalidLoop = `${stated.start}:${stated.end}`;
  const reason = `${holder} loop ${invalidLoop} does not lie inside the ${sampleCount} samples`;
  options.onWarning?.(new CrikitError('malformed', reason, { format }));
  return { loop: null, invalidLoop };
}
