// BS.1770 weights a sound by a shelf that lifts the treble, and then a high-pass. It gives their coefficients only for
// 48,000 Hz. These are the analogue filters that have those coefficients, by which meters carry them to other rates.
const SHELF = {
  hertz: 1681.974450955533,
  q: 0.7071752369554196,
  decibels: 3.999843853973347,
  midExponent: 0.4996667741545416,
};
const HIGH_PASS = { hertz: 38.13547087602444, q: 0.5003270373238773 };
/** A corner past half the sample rate would make a filter unstable. */
const HIGHEST_CORNER = 0.49;

function transform(
  { hertz, q }: { hertz: number; q: number },
  sampleRate: number,
): { k: number; a0: number; feedback: number[] } {
  const k = Math.tan(Math.PI * Math.min(hertz / sampleRate, HIGHEST_CORNER));
  const a0 = 1 + k / q + k * k;
  return { k, a0, feedback: [(2 * (k * k - 1)) / a0, (1 - k / q + k * k) / a0] };
}

/** The shelf's b0 squared, b1 and b2 as multiples of b0, a1 and a2; then the high-pass's a1 and a2. */
export function kWeighting(sampleRate: number): number[] {
  const { k, a0, feedback } = transform(SHELF, sampleRate);
  const high = 10 ** (SHELF.decibels / 20);
  const middle = (high ** SHELF.midExponent * k) / SHELF.q;
  const [b0, b1, b2] = [high + middle + k * k, 2 * (k * k - high), high - middle + k * k];
  return [(b0 / a0) ** 2, b1 / b0, b2 / b0, ...feedback, ...transform(HIGH_PASS, sampleRate).feedback];
}
