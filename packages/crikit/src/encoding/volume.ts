import type { Loudness } from '@crikit/analysis';
import { createPcmSource, CrikitError, type PcmSource, type TaskOptions } from '@crikit/core';
import type { Original } from './original.js';
import type { EncodeOptions } from './settings.js';

/** A codec's error adds to a peak, so matching raises none above 0.3 dB under full scale. */
const CEILING = 10 ** (-0.3 / 20);
/** Two sounds this far apart are plainly not meant to stand in for each other. */
const NOTED_LU = 6;
/** Less than this is not heard. */
const AUDIBLE_LU = 0.5;

async function measure(pcm: PcmSource, { signal }: TaskOptions): Promise<Loudness> {
  return (await import('@crikit/analysis')).measureLoudness(pcm, { signal });
}

/** Audio with a gain. What that pushes past full scale is clipped, with one warning. */
function amplify(pcm: PcmSource, decibels: number, { onWarning }: TaskOptions): PcmSource {
  const factor = 10 ** (decibels / 20);
  let hasWarned = false;
  return createPcmSource(pcm, async function* (start, end) {
    for await (const chunk of pcm.chunks({ start, end, reuseBuffers: true })) {
      const scaled = new Int16Array(chunk.length);
      let isClipped = false;
      for (let at = 0; at < chunk.length; at++) {
        const value = Math.round(chunk[at] * factor);
        scaled[at] = Math.max(-32768, Math.min(32767, value));
        if (scaled[at] !== value) isClipped = true;
      }
      if (isClipped && !hasWarned) onWarning?.(new CrikitError('argument', `a gain of ${decibels} dB clips the audio`));
      hasWarned ||= isClipped;
      yield scaled;
    }
  });
}

async function matchingGain(pcm: PcmSource, original: Original | null, options: EncodeOptions): Promise<number> {
  if (!original?.audio) {
    const reason = `there is no original whose loudness could be matched${original ? ', since its file is gone' : ''}`;
    throw new CrikitError('argument', reason, { hint: { code: 'unused-option', option: 'volume' } });
  }
  const [theirs, ours] = [await measure(await original.audio(), options), await measure(pcm, options)];
  if (theirs.loudness === null || ours.loudness === null) {
    const reason = `the ${ours.loudness === null ? 'new audio' : 'original'} is silent, so the volume stays as it is`;
    options.onWarning?.(new CrikitError('argument', reason));
    return 0;
  }
  const wanted = theirs.loudness - ours.loudness;
  const gain = Math.min(wanted, Math.max(0, 20 * Math.log10(CEILING / ours.peak)));
  options.onNote?.(
    `changed the volume by ${gain.toFixed(1)} dB, for the original's ${theirs.loudness.toFixed(1)} LUFS`,
  );
  if (wanted - gain > AUDIBLE_LU) {
    const reason = `it stays ${(wanted - gain).toFixed(1)} LU quieter than the original, since any more gain would clip`;
    options.onWarning?.(
      new CrikitError('argument', reason, { hint: 'A limiter in an audio editor can close the gap.' }),
    );
  }
  return gain;
}

/** Tells of a sound that is much louder or quieter than the one that it replaces. */
export async function noteLoudness(
  pcm: PcmSource,
  original: () => Promise<PcmSource>,
  options: TaskOptions,
): Promise<void> {
  if (!options.onNote) return;
  try {
    const theirs = (await measure(await original(), options)).loudness;
    const ours = theirs === null ? null : (await measure(pcm, options)).loudness;
    if (theirs === null || ours === null || Math.abs(ours - theirs) <= NOTED_LU) return;
    const way = ours > theirs ? 'louder' : 'quieter';
    options.onNote(`the new audio is ${Math.abs(ours - theirs).toFixed(0)} LU ${way} than the original`, {
      code: 'match-volume',
    });
  } catch (error) {
    // An original that cannot be heard can still be replaced, and a fault of the new audio shows when it is encoded.
    if (!(error instanceof CrikitError)) throw error;
  }
}

/** Audio at the volume that the options ask for. */
export async function withVolume(
  pcm: PcmSource,
  original: Original | null,
  options: EncodeOptions,
): Promise<PcmSource> {
  const { volume = 0 } = options;
  if (volume !== 'match' && !Number.isFinite(volume))
    throw new CrikitError('argument', `the volume is ${String(volume)}, but must be a number of decibels or "match"`);
  const gain = volume === 'match' ? await matchingGain(pcm, original, options) : volume;
  return gain === 0 ? pcm : amplify(pcm, gain, options);
}
