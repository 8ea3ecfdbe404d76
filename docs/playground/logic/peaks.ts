/** The lowest and the highest value in each of `columns` equal stretches, over all channels. */
export function findPeaks(planes: readonly Float32Array[], columns: number): { lows: number[]; highs: number[] } {
  const [lows, highs] = [new Array<number>(columns).fill(0), new Array<number>(columns).fill(0)];
  for (const plane of planes) {
    for (let column = 0; column < columns; column++) {
      const start = Math.floor((column * plane.length) / columns);
      const end = Math.min(plane.length, Math.max(start + 1, Math.floor(((column + 1) * plane.length) / columns)));
      let [low, high] = [lows[column], highs[column]];
      for (let at = start; at < end; at++) {
        if (plane[at] < low) low = plane[at];
        if (plane[at] > high) high = plane[at];
      }
      [lows[column], highs[column]] = [low, high];
    }
  }
  return { lows, highs };
}
