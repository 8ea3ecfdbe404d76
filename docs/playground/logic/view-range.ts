/** The samples that a waveform shows. */
export interface ViewRange {
  start: number;
  end: number;
}

const FEWEST_SAMPLES = 64;

/** A range of some length, moved as little as need be to lie inside a sound. */
export function placed(start: number, length: number, sampleCount: number): ViewRange {
  const size = Math.min(sampleCount, Math.max(FEWEST_SAMPLES, Math.round(length)));
  const first = Math.min(sampleCount - size, Math.max(0, Math.round(start)));
  return { start: first, end: first + size };
}

/** A range that is `factor` times as close. A sample that is in view stays where it is, and any other comes to the middle. */
export function zoomed({ start, end }: ViewRange, factor: number, anchor: number, sampleCount: number): ViewRange {
  const share = anchor >= start && anchor <= end ? (anchor - start) / (end - start) : 0.5;
  const length = Math.max(FEWEST_SAMPLES, (end - start) / factor);
  return placed(anchor - share * length, length, sampleCount);
}
