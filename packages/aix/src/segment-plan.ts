// No field of an AIX holds a loop. The game names the segments that loop, so where the cuts fall is what matters.
import { CrikitError, type Hint, type PcmSource, plural, type ReportOptions, unrollLoop } from '@crikit/core';
import { FORMAT } from './aix-reader.js';
import { shortestSegment } from './player-rules.js';
import { rolesOf } from './segment-roles.js';

/** Some audio, and where its segments start and the last one ends. What lies past the audio's end is silence. */
export interface SegmentPlan {
  audio: PcmSource;
  boundaries: number[];
}

/** The length that a segment gets if it would be too short: twice the samples that the player decodes ahead. */
const SAFE_SAMPLES = 16384;

const sum = (lengths: readonly number[]): number => lengths.reduce((total, length) => total + length, 0);

/** The ends of the pieces that a stretch is cut into, in the proportions of `shares` as far as `shortest` allows. */
function split(start: number, length: number, shares: readonly number[], shortest: number): number[] {
  const isSame = length === sum(shares);
  let end = 0;
  return shares.map((_share, at) => {
    const wanted = Math.round((length * sum(shares.slice(0, at + 1))) / (sum(shares) || 1));
    const latest = length - (shares.length - 1 - at) * shortest;
    end = isSame ? wanted : at === shares.length - 1 ? length : Math.min(Math.max(wanted, end + shortest), latest);
    return start + end;
  });
}

function warn(reason: string, options: ReportOptions, hint?: Hint): void {
  options.onWarning?.(new CrikitError('unsupported', reason, { format: FORMAT, hint }));
}

function planWithoutLoop(audio: PcmSource, original: readonly number[], options: ReportOptions): SegmentPlan {
  const { sampleCount, loop } = audio;
  const shortest = shortestSegment(audio.sampleRate);
  const segments = plural(original.length, 'segment');
  if (original.length > 1 && sampleCount !== sum(original) && sampleCount < original.length * shortest) {
    const reason = `${sampleCount} samples are too few for the original's ${segments}, which the game expects`;
    throw new CrikitError('argument', reason, { format: FORMAT });
  }
  if (loop && (original.length > 1 || loop.end - loop.start < sampleCount))
    warn(`the loop is dropped: the game expects the original's ${segments}, and chooses what loops`, options, {
      code: 'drop-loop',
    });
  return { audio, boundaries: [0, ...split(0, sampleCount, original, shortest)] };
}

/**
 * Cuts audio into segments. A loop with too short an intro starts later, and takes in its own beginning at its end, so
 * that what is heard is the same.
 *
 * @param original The lengths of the segments of the file being replaced, whose number and roles are kept.
 */
export function planSegments(
  pcm: PcmSource,
  original: readonly number[] | undefined,
  options: ReportOptions,
): SegmentPlan {
  const { loop, sampleCount } = pcm;
  const hasEnding = loop !== null && loop.end < sampleCount;
  const shares = original ?? (loop ? [1, 1, ...(hasEnding ? [1] : [])] : [1]);
  const roles = rolesOf(shares.length);
  if (!loop || !roles) return planWithoutLoop(pcm, shares, options);

  const shortest = shortestSegment(pcm.sampleRate);
  const [intro, body] = [shares.slice(0, roles.intro), shares.slice(roles.intro, roles.intro + roles.loop)];
  const suits = (length: number, own: number[]): boolean =>
    length >= own.length * shortest || (original !== undefined && length === sum(own) && !own.includes(0));
  const safe = Math.max(SAFE_SAMPLES, 2 * shortest);
  const period = loop.end - loop.start;
  const start = suits(loop.start, intro) ? loop.start : safe;
  const length = suits(period, body) ? period : period * Math.ceil(safe / period);
  const audio = unrollLoop(pcm, { loops: Math.ceil((start - loop.start + length) / period) });
  if (start + length !== loop.end)
    options.onNote?.(
      `the loop is ${start}:${start + length} and sounds the same, since a shorter segment could end playback`,
    );
  if (hasEnding && roles.ending === 0)
    warn(
      `the ${sampleCount - loop.end} samples after the loop are dropped, since the original has no segment for them`,
      options,
    );
  if (!original)
    options.onNote?.('the loop is the second segment, which the game has to choose: by default it loops the first');

  const boundaries = [0, ...split(0, start, intro, shortest), ...split(start, length, body, shortest)];
  if (roles.ending > 0) boundaries.push(Math.max(audio.sampleCount, hasEnding ? 0 : start + length + shortest));
  return { audio, boundaries };
}
