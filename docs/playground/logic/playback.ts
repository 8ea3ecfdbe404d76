import type { Loop } from 'crikit';
import type { Clip, Playable } from '../protocol.js';
import { wrapPosition } from './loop-points.js';

/** The first stretch is short, so that a sound starts at once. */
const [FIRST_SECONDS, STRETCH_SECONDS] = [0.25, 1];
const AHEAD_SECONDS = 2.5;
const START_DELAY_SECONDS = 0.03;
const POLL_MILLISECONDS = 100;

/** A sound that is being played, a stretch at a time. Each starts on the very sample after the last, so no join is heard. */
export class Playback {
  readonly #nodes = new Set<AudioBufferSourceNode>();
  /** The context's time, in samples, at which the first sample is heard. */
  #origin: number | undefined;
  #scheduled = 0;
  #isStopped = false;

  /** @param output Its context must run at the sound's own rate. */
  constructor(
    private readonly output: AudioNode,
    private readonly sound: Playable,
    private readonly loop: Loop | null,
    private readonly from: number,
  ) {}

  get #now(): number {
    return Math.round(this.output.context.currentTime * this.sound.sampleRate);
  }

  get position(): number {
    return wrapPosition(
      this.from + Math.min(this.#scheduled, Math.max(0, this.#now - (this.#origin ?? Infinity))),
      this.loop,
    );
  }

  #schedule({ planes, sampleRate }: Clip): void {
    const { context } = this.output;
    const buffer = new AudioBuffer({ sampleRate, length: planes[0].length, numberOfChannels: planes.length });
    planes.forEach((plane, channel) => buffer.copyToChannel(plane, channel));
    const node = new AudioBufferSourceNode(context, { buffer });
    node.connect(this.output);
    node.onended = () => this.#nodes.delete(node);
    this.#nodes.add(node);
    // If reading has fallen behind, the sound waits and does not skip.
    if ((this.#origin ?? -Infinity) + this.#scheduled < this.#now)
      this.#origin = this.#now + Math.round(START_DELAY_SECONDS * sampleRate) - this.#scheduled;
    node.start(((this.#origin ?? 0) + this.#scheduled) / sampleRate);
    this.#scheduled += buffer.length;
  }

  /** Plays so many samples, repeats included, or to the sound's end. Gives whether it got there without being stopped. */
  async run(read: (from: number, count: number) => Promise<Clip>, length = Infinity): Promise<boolean> {
    const { sampleRate, sampleCount } = this.sound;
    const total = this.loop ? length : Math.min(length, sampleCount - this.from);
    while (!this.#isStopped) {
      const ahead = (this.#origin ?? this.#now) + this.#scheduled - this.#now;
      if (this.#scheduled >= total && ahead <= 0) return true;
      if (this.#scheduled >= total || ahead > AHEAD_SECONDS * sampleRate)
        await new Promise((done) => setTimeout(done, POLL_MILLISECONDS));
      else {
        const count = Math.min(
          total - this.#scheduled,
          Math.round((this.#scheduled > 0 ? STRETCH_SECONDS : FIRST_SECONDS) * sampleRate),
        );
        const clip = await read(wrapPosition(this.from + this.#scheduled, this.loop), count);
        if (!this.#isStopped) this.#schedule(clip);
      }
    }
    return false;
  }

  stop(): void {
    this.#isStopped = true;
    for (const node of this.#nodes) node.stop();
  }
}
