import { A_NUMBER, checkOptions } from './arguments.js';
import { type AudioInfo, checkPcmSource, createPcmSource, type Loop, type PcmSource, readSamples } from './audio.js';
import { CrikitError } from './errors.js';
import { checkLimit, LIMITS } from './limits.js';

/** How to play a loop out. */
export interface LoopOptions {
  /** How many times the loop plays in full. The default is 1. */
  loops?: number;
  /** Seconds for which the loop then goes on while it fades to silence. Without a fade, the sound's ending follows. */
  fadeSeconds?: number;
}

/** A loop of up to this many values is decoded once and kept, since seeking would cost more than playing it. */
const KEPT_LOOP_VALUES = 1 << 20;

/** Throws an `argument` error unless the sound has samples and its loop, if it has one, lies among them. @internal */
export function checkEncodable({ loop, sampleCount }: AudioInfo, format?: string): void {
  const refuse = (reason: string): never => {
    throw new CrikitError('argument', reason, { format });
  };
  if (sampleCount === 0) refuse('the audio is empty: it has 0 samples');
  if (!loop) return;
  const name = `the loop ${loop.start}:${loop.end}`;
  if (!Number.isInteger(loop.start) || !Number.isInteger(loop.end)) refuse(`${name} is not in whole samples`);
  if (loop.end <= loop.start) refuse(`${name} does not end after it starts`);
  if (loop.start < 0 || loop.end > sampleCount)
    refuse(`${name} lies outside the audio, which has ${sampleCount} samples`);
}

/** The samples from `start` up to `end` of a sound whose loop never ends. A chunk is valid until the next is asked for. */
export async function* playLoop(source: PcmSource, loop: Loop, start: number, end: number): AsyncGenerator<Int16Array> {
  const [{ channels }, length] = [source, loop.end - loop.start];
  if (start < loop.start) yield* source.chunks({ start, end: Math.min(end, loop.start), reuseBuffers: true });
  const kept = length * channels <= KEPT_LOOP_VALUES ? await readSamples(source, loop.start, loop.end) : null;
  for (let at = Math.max(start, loop.start); at < end;) {
    const from = (at - loop.start) % length;
    const to = Math.min(length, from + end - at);
    if (kept) yield kept.subarray(from * channels, to * channels);
    else yield* source.chunks({ start: loop.start + from, end: loop.start + to, reuseBuffers: true });
    at += to - from;
  }
}

/** Plays a sound's loop several times, without a seam. A sound without a loop is returned as it is. */
export function unrollLoop(source: PcmSource, options: LoopOptions): PcmSource {
  checkPcmSource(source);
  checkOptions(options, { fadeSeconds: A_NUMBER });
  const { loops = 1, fadeSeconds = 0 } = options;
  if (!Number.isInteger(loops) || loops < 1) {
    const hint = loops === Infinity ? 'readChunks plays one for ever.' : undefined;
    throw new CrikitError('argument', `loops: cannot play a loop ${loops} times`, { hint });
  }
  if (!(fadeSeconds >= 0)) throw new CrikitError('argument', `fadeSeconds: cannot fade for ${fadeSeconds} seconds`);
  checkLimit('the number of loops', loops, LIMITS.loops);
  checkLimit('the fade in seconds', fadeSeconds, LIMITS.fadeSeconds);
  const { loop, channels, sampleRate, speakers } = source;
  const fadeLength = Math.round(fadeSeconds * sampleRate);
  if (!loop || (loops === 1 && fadeLength === 0)) return source;

  const fadeStart = loop.start + loops * (loop.end - loop.start);
  const loopingEnd = fadeStart + fadeLength;
  const sampleCount = fadeLength > 0 ? loopingEnd : fadeStart + source.sampleCount - loop.end;
  const play = async function* (start: number, end: number): AsyncGenerator<Int16Array> {
    if (start < loopingEnd) yield* playLoop(source, loop, start, Math.min(end, loopingEnd));
    const shift = loopingEnd - loop.end;
    if (end > loopingEnd)
      yield* source.chunks({ start: Math.max(start, loopingEnd) - shift, end: end - shift, reuseBuffers: true });
  };

  return createPcmSource({ channels, sampleRate, sampleCount, loop: null, speakers }, async function* (start, end) {
    let position = start;
    for await (const chunk of play(start, end)) {
      const first = position;
      position += chunk.length / channels;
      if (fadeLength === 0 || position <= fadeStart) yield chunk;
      else {
        const gain = (at: number): number =>
          Math.min(1, (loopingEnd - 1 - first - Math.floor(at / channels)) / fadeLength);
        yield chunk.map((sample, at) => Math.round(sample * gain(at)));
      }
    }
  });
}
