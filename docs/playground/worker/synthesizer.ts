import type { Loop, PcmInput } from 'crikit';

/** A sound's value at a time in seconds from its start. */
export type Voice = (seconds: number) => number;

const TURN = 2 * Math.PI;
const FADE_SECONDS = 0.02;

/** The frequency of a MIDI note. */
const hertzOf = (note: number): number => 440 * 2 ** ((note - 69) / 12);

/** A struck note whose overtone dies first. A whole `ratio` gives keys, and any other a bell. */
export function struck(note: number, decay: number, ratio = 2): Voice {
  const speed = TURN * hertzOf(note);
  return (seconds) => {
    const level = Math.exp(-decay * seconds);
    return Math.min(1, seconds * 250) * level * Math.sin(speed * seconds + level * Math.sin(ratio * speed * seconds));
  };
}

/** A tone that glides from one frequency towards another as it dies away. */
export function glide(from: number, to: number, decay: number): Voice {
  return (seconds) => {
    const level = Math.exp(-decay * seconds);
    return Math.min(1, seconds * 500) * level * Math.sin(TURN * (to * seconds + ((from - to) * (1 - level)) / decay));
  };
}

/** A sound that voices are mixed into. */
export class Track {
  readonly #mix: Float32Array;

  constructor(
    private readonly sampleRate: number,
    private readonly channels: 1 | 2,
    seconds: number,
  ) {
    this.#mix = new Float32Array(Math.round(seconds * sampleRate) * channels);
  }

  /** @param pan From -1 for left to 1 for right. */
  add(voice: Voice, start: number, seconds: number, gain: number, pan = 0): this {
    const { sampleRate, channels } = this;
    const first = Math.round(start * sampleRate);
    const count = Math.min(seconds * sampleRate, this.#mix.length / channels - first);
    for (let at = 0; at < count; at++) {
      const value = gain * voice(at / sampleRate) * Math.min(1, (seconds - at / sampleRate) / FADE_SECONDS);
      for (let channel = 0; channel < channels; channel++)
        this.#mix[(first + at) * channels + channel] += value * (channel === 0 ? 1 - pan : 1 + pan);
    }
    return this;
  }

  finish(loop: Loop | null = null): PcmInput {
    const samples = Int16Array.from(this.#mix, (value) => Math.round(Math.tanh(value) * 30000));
    return { channels: this.channels, sampleRate: this.sampleRate, samples, loop };
  }
}
