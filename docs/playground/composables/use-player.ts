import { computed, type ComputedRef, type Ref, ref, shallowRef, watch } from 'vue';
import { Playback } from '../logic/playback.js';
import type { NodePath, Playable, Version } from '../protocol.js';
import type { Tasks } from './use-tasks.js';

/** A sound in the player. */
export interface Track {
  path: NodePath;
  version: Version;
  sound: Playable;
}

export interface Player {
  track: Ref<Track | null>;
  isPlaying: Ref<boolean>;
  /** In the track's samples. */
  position: Ref<number>;
  seconds: ComputedRef<number>;
  volume: Ref<number>;
  /** Whether a loop goes round for ever. If not, the sound plays through once. */
  repeats: Ref<boolean>;
  /** Another version of the same sound takes over at the same time. Any other sound starts from its beginning. */
  load: (track: Track | null) => void;
  /** `length` counts the samples played, repeats included. With it, the loop is followed whatever `repeats` says. */
  play: (from?: number, length?: number) => void;
  seek: (sample: number) => void;
  pause: () => void;
  toggle: () => void;
}

export function usePlayer(tasks: Tasks): Player {
  const track = shallowRef<Track | null>(null);
  const [isPlaying, position, volume, repeats] = [ref(false), ref(0), ref(1), ref(true)];
  const seconds = computed(() => position.value / (track.value?.sound.sampleRate ?? 1));
  let output: GainNode | undefined;
  let playback: Playback | undefined;
  let frame = 0;

  function pause(): void {
    cancelAnimationFrame(frame);
    playback?.stop();
    [playback, isPlaying.value] = [undefined, false];
  }

  /** At the sound's own rate the stretches join on whole samples, and resampling comes after that. */
  function outputFor(sampleRate: number): GainNode {
    if (output?.context.sampleRate === sampleRate) return output;
    let context: AudioContext;
    try {
      context = new AudioContext({ sampleRate });
    } catch (cause) {
      throw new Error(`This browser cannot play a sound of ${sampleRate} Hz. It can still be saved.`, { cause });
    }
    void (output?.context as AudioContext | undefined)?.close();
    output = new GainNode(context, { gain: volume.value ** 2 });
    output.connect(context.destination);
    return output;
  }

  async function start({ path, version, sound }: Track, wanted: number, length?: number): Promise<void> {
    const loop = repeats.value || length ? sound.loop : null;
    const from = wanted < (loop?.end ?? sound.sampleCount) ? wanted : (loop?.start ?? 0);
    const node = outputFor(sound.sampleRate);
    void (node.context as AudioContext).resume();
    const own = (playback = new Playback(node, sound, loop, from));
    isPlaying.value = true;
    (function follow(): void {
      position.value = own.position;
      frame = requestAnimationFrame(follow);
    })();
    const hasEnded = await own
      .run((at, count) => tasks.call('readSound', path, version, at, count, loop !== null), length)
      .catch((error: unknown) => {
        // A sound that has just been changed or closed fails its last read.
        if (playback === own) throw error;
      });
    if (!hasEnded) return;
    pause();
    if (!length) position.value = 0;
  }

  function play(from = position.value, length?: number): void {
    pause();
    if (!track.value?.sound.sampleCount) return;
    start(track.value, from, length).catch((error: unknown) => {
      pause();
      tasks.report(error);
    });
  }

  function seek(sample: number): void {
    position.value = sample;
    if (isPlaying.value) play();
  }

  function load(next: Track | null): void {
    const sample = next && next.path === track.value?.path ? Math.round(seconds.value * next.sound.sampleRate) : 0;
    if (next?.path !== track.value?.path) pause();
    track.value = next;
    seek(sample < (next?.sound.sampleCount ?? 0) ? sample : 0);
  }

  watch(volume, (level) => output && (output.gain.value = level ** 2));
  watch(repeats, () => seek(position.value));
  return {
    track,
    isPlaying,
    position,
    seconds,
    volume,
    repeats,
    load,
    play,
    seek,
    pause,
    toggle: () => (isPlaying.value ? pause() : play()),
  };
}
