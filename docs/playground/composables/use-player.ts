import type { Loop } from 'crikit';
import { onUnmounted, type Ref, ref } from 'vue';
import { wrapPosition } from '../logic/loop-points.js';
import type { Clip } from '../protocol.js';

export interface Player {
  isPlaying: Ref<boolean>;
  /** In samples. */
  position: Ref<number>;
  /** Plays from a sample on. `length` counts the samples played, repeats included. */
  play: (clip: Clip, loop: Loop | null, from: number, length?: number) => void;
  pause: () => void;
}

function toBuffer({ planes, sampleRate }: Clip): AudioBuffer {
  const buffer = new AudioBuffer({ sampleRate, length: planes[0].length, numberOfChannels: planes.length });
  planes.forEach((plane, channel) => buffer.copyToChannel(plane, channel));
  return buffer;
}

export function usePlayer(): Player {
  const isPlaying = ref(false);
  const position = ref(0);
  let loaded: { clip: Clip; buffer: AudioBuffer; context: AudioContext } | undefined;
  let node: AudioBufferSourceNode | undefined;
  let frame = 0;

  function pause(): void {
    cancelAnimationFrame(frame);
    if (node) node.onended = null;
    node?.stop();
    node = undefined;
    isPlaying.value = false;
  }

  function prepare(clip: Clip): NonNullable<typeof loaded> {
    if (loaded?.clip === clip) return loaded;
    const { sampleRate } = clip;
    let buffer: AudioBuffer;
    try {
      buffer = toBuffer(clip);
    } catch (cause) {
      throw new Error(`This browser cannot play this sound at ${sampleRate} Hz. It can still be saved.`, { cause });
    }
    // At the sound's own rate the loop jumps on a whole sample, and resampling comes after the jump.
    const kept = loaded?.context.sampleRate === sampleRate ? loaded.context : undefined;
    if (!kept) void loaded?.context.close();
    return (loaded = { clip, buffer, context: kept ?? new AudioContext({ sampleRate }) });
  }

  function play(clip: Clip, loop: Loop | null, from: number, length?: number): void {
    pause();
    const { buffer, context } = prepare(clip);
    const { sampleRate } = clip;
    const start = from < (loop?.end ?? buffer.length) ? from : (loop?.start ?? 0);
    const bounds = loop && { loop: true, loopStart: loop.start / sampleRate, loopEnd: loop.end / sampleRate };
    node = new AudioBufferSourceNode(context, { buffer, ...bounds });
    node.connect(context.destination);
    node.onended = () => {
      pause();
      position.value = 0;
    };
    void context.resume();
    const startTime = context.currentTime;
    node.start(0, start / sampleRate, length === undefined ? undefined : length / sampleRate);
    isPlaying.value = true;
    const follow = (): void => {
      position.value = wrapPosition(start + Math.round((context.currentTime - startTime) * sampleRate), loop);
      frame = requestAnimationFrame(follow);
    };
    follow();
  }

  onUnmounted(() => {
    pause();
    void loaded?.context.close();
  });
  return { isPlaying, position, play, pause };
}
