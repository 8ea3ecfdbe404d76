import { checkpoint, CrikitError, type PcmSource, type TaskOptions } from '@crikit/core';

/** A sound in one channel, small enough to keep in memory. The search runs on it. */
export interface Sketch {
  /** As far as the sound can be heard. */
  samples: Int16Array;
  /** The sound's samples for each of the sketch's. */
  step: number;
  sampleRate: number;
  /** The samples that are compared at a time. It is a power of two. */
  blockSamples: number;
  /** The samples of silence at the start. */
  lead: number;
  /** The mean power of what can be heard. */
  power: number;
  /** The energy of a block under which it says nothing about what is playing. */
  quiet: number;
}

/** 32 MB, which holds six minutes at the full rate. */
const MAX_SAMPLES = 1 << 24;
/** At a lower rate only the bass would be left to compare. */
const MIN_RATE = 4000;
/** A thinned sound keeps this share of its rate as its band, so that half a sample's shift is a small change. */
const BAND = 0.2;
/** The two stages of a Butterworth low-pass of the fourth order. */
const STAGE_QS = [0.5412, 1.3066];
/** Long enough to tell notes apart, and short enough that a fade hardly moves. */
const BLOCK_SECONDS = 0.046;
/** What is 40 dB under the music, or is no more than dither, counts as silence. */
const QUIET_SHARE = 1e-4;
const QUIET_POWER = 4;

/** Makes a low-pass stage that works in place, and carries on from one call to the next. */
function lowPass(corner: number, q: number): (samples: Float32Array) => void {
  const k = Math.tan(Math.PI * corner);
  const a0 = 1 + k / q + k * k;
  const [gain, a1, a2] = [(k * k) / a0, (2 * (k * k - 1)) / a0, (1 - k / q + k * k) / a0];
  const history = new Float64Array(2);
  return (samples) => {
    let [last, earlier] = history;
    for (let at = 0; at < samples.length; at++) {
      // The tiny term keeps silence from decaying into denormal numbers, which are slow.
      const next = samples[at] + 1e-20 - a2 * earlier - a1 * last;
      samples[at] = gain * (next + 2 * last + earlier);
      earlier = last;
      last = next;
    }
    history.set([last, earlier]);
  };
}

function mix(chunk: Int16Array, weights: readonly number[], mono: Float32Array): void {
  const channels = weights.length;
  mono.fill(0);
  for (const [channel, weight] of weights.entries()) {
    for (let at = 0, from = channel; at < mono.length; at++, from += channels) mono[at] += weight * chunk[from];
  }
}

async function readThinned(pcm: PcmSource, step: number, options: TaskOptions): Promise<Int16Array> {
  // Unequal weights keep what is in opposite phase on two channels, and let a move between speakers show.
  const shares = Array.from({ length: pcm.channels }, (_none, channel) => 1 / (2 + channel));
  // The low-pass can overshoot, so it is given room.
  const total = shares.reduce((sum, share) => sum + share) * (step > 1 ? 1.5 : 1);
  const weights = shares.map((share) => share / total);
  const stages = step > 1 ? STAGE_QS.map((q) => lowPass(BAND / step, q)) : [];
  const samples = new Int16Array(Math.ceil(pcm.sampleCount / step));
  let buffer = new Float32Array();
  let [position, filled] = [0, 0];
  for await (const chunk of pcm.chunks({ reuseBuffers: true })) {
    const length = chunk.length / pcm.channels;
    if (buffer.length < length) buffer = new Float32Array(length);
    const mono = buffer.subarray(0, length);
    mix(chunk, weights, mono);
    for (const stage of stages) stage(mono);
    filled += thin(mono, filled * step - position, step, samples.subarray(filled));
    position += length;
    await checkpoint(options, position / pcm.sampleCount);
  }
  return samples;
}

/** Rounds every `step`th sample from `first` on into `thinned`, and returns how many there were. */
function thin(mono: Float32Array, first: number, step: number, thinned: Int16Array): number {
  let count = 0;
  for (let at = first; at < mono.length; at += step) thinned[count++] = Math.floor(mono[at] + 0.5);
  return count;
}

/** A block's power about its mean, since a steady offset cannot be heard. */
function powerOf(block: Int16Array): number {
  let [sum, squares] = [0, 0];
  for (let at = 0; at < block.length; at++) {
    sum += block[at];
    squares += block[at] * block[at];
  }
  return squares / block.length - (sum / block.length) ** 2;
}

/** Reads a sound once, and gives its sketch, or null if it is silent. */
export async function readSketch(pcm: PcmSource, options: TaskOptions): Promise<Sketch | null> {
  const step = Math.max(1, Math.ceil(pcm.sampleCount / MAX_SAMPLES));
  const sampleRate = pcm.sampleRate / step;
  if (step > 1 && sampleRate < MIN_RATE) {
    const minutes = Math.round(pcm.sampleCount / pcm.sampleRate / 60);
    throw new CrikitError('limit', `a sound of ${minutes} minutes is too long to search for a loop`, {
      hint: { code: 'give-loop' },
    });
  }
  const samples = await readThinned(pcm, step, options);
  const blockSamples = Math.max(64, 2 ** Math.round(Math.log2(sampleRate * BLOCK_SECONDS)));
  const powers = Array.from({ length: Math.ceil(samples.length / blockSamples) }, (_none, block) =>
    powerOf(samples.subarray(block * blockSamples, (block + 1) * blockSamples)),
  );
  const heard = powers.filter((power) => power > QUIET_POWER);
  if (heard.length === 0) return null;
  const power = heard.reduce((sum, value) => sum + value) / heard.length;
  const quiet = Math.max(QUIET_POWER, power * QUIET_SHARE);
  return {
    samples: samples.subarray(0, (powers.findLastIndex((value) => value > quiet) + 1) * blockSamples),
    step,
    sampleRate,
    blockSamples,
    lead: powers.findIndex((value) => value > quiet) * blockSamples,
    power,
    quiet: quiet * blockSamples,
  };
}
