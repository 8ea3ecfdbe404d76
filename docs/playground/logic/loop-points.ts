import type { Loop } from 'crikit';
import type { Playable } from '../protocol.js';

const SEAM_SECONDS = 1.5;

/** Moves one end of a loop as near to `sample` as it can go while the loop stays inside the sound and not empty. */
export function moveLoopPoint(loop: Loop, point: keyof Loop, sample: number, sampleCount: number): Loop {
  if (!Number.isFinite(sample)) return loop;
  const [lowest, highest] = point === 'start' ? [0, loop.end - 1] : [loop.start + 1, sampleCount];
  return { ...loop, [point]: Math.min(highest, Math.max(lowest, Math.round(sample))) };
}

/** Where playback is, once it would have reached `sample` without a loop. */
export function wrapPosition(sample: number, loop: Loop | null): number {
  return loop && sample >= loop.end ? loop.start + ((sample - loop.start) % (loop.end - loop.start)) : sample;
}

/** The stretch to play, in samples, that has the jump from the loop's end to its start in the middle. */
export function seamOf(loop: Loop, sampleRate: number): { from: number; length: number } {
  const side = Math.min(Math.round(SEAM_SECONDS * sampleRate), loop.end - loop.start);
  return { from: loop.end - side, length: 2 * side };
}

/** The same moment in another form of a sound, which may have another rate, and silence in front to align its loop. */
export function mapSample(sample: number, from: Playable, to: Playable): number {
  const [fromStart, toStart] = from.loop && to.loop ? [from.loop.start, to.loop.start] : [0, 0];
  return Math.min(
    to.sampleCount,
    Math.max(0, Math.round(toStart + ((sample - fromStart) * to.sampleRate) / from.sampleRate)),
  );
}
