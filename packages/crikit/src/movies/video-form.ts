import type { Picture, Video } from '@crikit/video';

/** How fast a video's bytes arrive. A player's buffers and a disc's speed were chosen for no more than this. */
export interface Rates {
  /** In bits a second, over all of it and over its busiest second. */
  mean: number;
  peak: number;
  /** The bits of buffer that it needs when it is fed at its peak rate. */
  buffer: number;
}

/** An encoder cannot work with a buffer that holds less than a few pictures' time. */
const LEAST_BUFFER_PICTURES = 3;

export function ratesOf(pictures: readonly Picture[], frameRate: number): Rates {
  const span = Math.max(1, Math.min(pictures.length, Math.round(frameRate)));
  let [total, inSpan, busiest] = [0, 0, 0];
  for (const [at, { size }] of pictures.entries()) {
    total += size;
    inSpan += size - (at >= span ? pictures[at - span].size : 0);
    busiest = Math.max(busiest, inSpan);
  }
  const perPicture = busiest / span;
  let [level, fullest] = [0, LEAST_BUFFER_PICTURES * perPicture];
  for (const { size } of pictures) fullest = Math.max(fullest, (level = Math.max(0, level - perPicture) + size));
  return { mean: (8 * total * frameRate) / pictures.length, peak: 8 * perPicture * frameRate, buffer: 8 * fullest };
}

/** The commonest distance between key frames. Cuts in the film shorten some groups, so the longer wins a tie. */
export function groupLengthOf({ pictures }: Video): number {
  const keys = [...pictures.keys()].filter((at) => pictures[at].isKey);
  const counts = new Map<number, number>();
  for (let at = 1; at < keys.length; at++)
    counts.set(keys[at] - keys[at - 1], (counts.get(keys[at] - keys[at - 1]) ?? 0) + 1);
  return [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || b - a).at(0)?.[0] ?? pictures.length;
}

/** A frame rate as FFmpeg should be told it. Headers round television's rates, which are a thousandth short of whole. */
export function rateText(frameRate: number): string {
  const whole = Math.round(frameRate * 1.001);
  return Math.abs(frameRate * 1.001 - whole) < 0.005 ? `${whole}000/1001` : String(Number(frameRate.toFixed(3)));
}
