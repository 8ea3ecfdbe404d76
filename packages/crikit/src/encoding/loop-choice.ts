import { CrikitError, type Loop, type PcmSource } from '@crikit/core';
import type { Original } from './original.js';
import type { EncodeOptions, Position } from './settings.js';

type Range = Exclude<NonNullable<EncodeOptions['loop']>, string>;

/** A lossy codec's noise leaves a true seam at least this far under the music, and 16 bits cannot show more than that. */
const [GOOD_SEAM_DB, EXACT_SEAM_DB] = [10, 96];

/** Bare numbers are samples. Where they would do as seconds too, they very likely are. */
function checkUnits({ start, end }: Range, pcm: PcmSource, { strict, onWarning }: EncodeOptions): void {
  const bare = [start, end].filter((at) => typeof at === 'number').filter((at) => at > 0);
  if (bare.length === 0 || bare.some((at) => at > pcm.sampleCount / pcm.sampleRate)) return;
  const valueOf = (at: Position): number => (typeof at === 'number' ? at : 'seconds' in at ? at.seconds : at.samples);
  const isSeconds = (at?: Position): boolean => typeof at === 'object' && 'seconds' in at;
  const hint = {
    code: 'loop-units',
    start: valueOf(start),
    end: end === undefined ? undefined : valueOf(end),
    inSeconds: isSeconds(start) ? 'start' : isSeconds(end) ? 'end' : undefined,
  } as const;
  const doubt = new CrikitError('argument', `the loop's ${bare.join(' and ')} may be samples or seconds`, { hint });
  if (strict) throw doubt;
  onWarning?.(doubt);
}

function toLoop(range: Range, pcm: PcmSource, options: EncodeOptions): Loop {
  checkUnits(range, pcm, options);
  const samples = (at: Position): number =>
    typeof at === 'number' ? at : 'samples' in at ? at.samples : Math.round(at.seconds * pcm.sampleRate);
  return { start: samples(range.start), end: samples(range.end ?? pcm.sampleCount) };
}

async function autoLoop(pcm: PcmSource, { signal, onNote, onWarning }: EncodeOptions): Promise<Loop> {
  const { loop, seamDb } = await (await import('@crikit/analysis')).findLoop(pcm, { signal });
  const seconds = [loop.start, loop.end].map((at) => (at / pcm.sampleRate).toFixed(3)).join(' s to ');
  const seam = seamDb >= EXACT_SEAM_DB ? 'exact' : `${seamDb.toFixed(0)} dB under the music`;
  onNote?.(`found the loop ${loop.start}:${loop.end} (${seconds} s), whose seam is ${seam}`);
  if (seamDb < GOOD_SEAM_DB)
    onWarning?.(
      new CrikitError('argument', "the two sides of the loop's seam are only roughly alike", { hint: 'Listen to it.' }),
    );
  return loop;
}

/** The loop that was asked for, or else the audio's own, or else all of it if the original loops. */
export function chooseLoop(
  pcm: PcmSource,
  original: Original | null,
  options: EncodeOptions,
): Promise<Loop | null> | Loop | null {
  const { loop, onNote } = options;
  const all = { start: 0, end: pcm.sampleCount };
  if (loop === 'all') return all;
  if (loop === 'auto') return autoLoop(pcm, options);
  if (loop === null) return null;
  if (loop) return toLoop(loop, pcm, options);
  if (pcm.loop && original && !original.loops) onNote?.('the new audio loops, and the original does not');
  if (pcm.loop || !original?.loops) return pcm.loop;
  onNote?.('the original loops and the new audio has no loop points, so all of it loops', { code: 'give-loop' });
  return all;
}
