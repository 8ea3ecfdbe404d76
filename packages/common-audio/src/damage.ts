import { CrikitError, type ReportOptions } from '@crikit/core';

/** The error for damage that has audio behind it. Going on would leave a hole, or move the loop. */
export function damaged(format: string, cause: string, offset: number): CrikitError {
  const hint = 'Get a whole copy, or convert what is left of it to WAV.';
  return new CrikitError('malformed', `the file is damaged: ${cause}`, { format, offset, hint });
}

/** The error for a file that ends before any of its sound. */
export function cutBeforeAudio(format: string, offset: number): CrikitError {
  return new CrikitError('truncated', 'the file is cut short before its first whole frame of audio', {
    format,
    offset,
  });
}

/** Warns that a file ends early, or throws if that leaves no samples. */
export function reportCut(
  cause: string,
  { format, offset, sampleCount }: { format: string; offset: number; sampleCount: number },
  options: ReportOptions,
): void {
  if (sampleCount === 0) throw cutBeforeAudio(format, offset);
  const reason = `the file is cut short after ${sampleCount} samples: ${cause}`;
  options.onWarning?.(new CrikitError('truncated', reason, { format, offset }));
}
