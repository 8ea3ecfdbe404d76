import { CrikitError, type Loop, type PcmSource } from '@crikit/core';
import type { Original } from './original.js';
import type { EncodeOptions, Position } from './settings.js';

type Range = Exclude<NonNullable<EncodeOptions['loop']>, string>;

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

/** The loop that was asked for, or else the audio's own, or else all of it if the original loops. */
export function chooseLoop(
  pcm: PcmSource,
  original: Original | null,
  options: EncodeOptions,
): Promise<Loop | null> | Loop | null {
  const { loop, onNote } = options;
  const all = { start: 0, end: pcm.sampleCount };
  if (loop === 'all' || loop === 'auto') return all;
  if (loop === null) return null;
  if (loop) return toLoop(loop, pcm, options);
  if (pcm.loop && original && !original.loops) onNote?.('the new audio loops, and the original does not');
  if (pcm.loop || !original?.loops) return pcm.loop;
  onNote?.('the original loops and the new audio has no loop points, so all of it loops', { code: 'give-loop' });
  return all;
}
