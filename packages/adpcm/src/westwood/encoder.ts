import { checkArgument, instanceOf } from '@crikit/core/internal';
import { FOUR_BIT_STEPS, LITERALS, REPEAT, STARTING_SAMPLE, STEP_TABLES, TWO_BIT_STEPS } from './commands.js';

const MAX_COUNT = 64;
const MAX_LITERALS = 32;
const SINGLE_STEP = 4;

/** For each sample, the first command of the shortest coding from there on: its kind, and how many samples it gives. */
function planCommands(steps: Int16Array): { kinds: Uint8Array; lengths: Uint16Array } {
  const sizes = new Uint32Array(steps.length + 1);
  const kinds = new Uint8Array(steps.length);
  const lengths = new Uint16Array(steps.length);
  let [twoBitRun, fourBitRun, zeroRun] = [0, 0, 0];
  for (let at = steps.length - 1; at >= 0; at--) {
    const offer = (kind: number, length: number, size: number): void => {
      if (lengths[at] > 0 && size + sizes[at + length] >= sizes[at]) return;
      sizes[at] = size + sizes[at + length];
      kinds[at] = kind;
      lengths[at] = length;
    };
    zeroRun = steps[at] === 0 ? zeroRun + 1 : 0;
    twoBitRun = STEP_TABLES[TWO_BIT_STEPS].includes(steps[at]) ? twoBitRun + 1 : 0;
    fourBitRun = STEP_TABLES[FOUR_BIT_STEPS].includes(steps[at]) ? fourBitRun + 1 : 0;
    if (zeroRun > 0) offer(REPEAT, Math.min(zeroRun, MAX_COUNT), 1);
    if (steps[at] >= -16 && steps[at] <= 15) offer(SINGLE_STEP, 1, 1);
    for (let count = Math.min(twoBitRun >> 2, MAX_COUNT); count > 0; count--)
      offer(TWO_BIT_STEPS, 4 * count, 1 + count);
    for (let count = Math.min(fourBitRun >> 1, MAX_COUNT); count > 0; count--)
      offer(FOUR_BIT_STEPS, 2 * count, 1 + count);
    for (let count = Math.min(steps.length - at, MAX_LITERALS); count > 0; count--) offer(LITERALS, count, 1 + count);
  }
  return { kinds, lengths };
}

/** Encodes unsigned 8-bit samples as one chunk of Westwood's scheme, without loss. It is raw unless commands are shorter. */
export function encodeWestwoodChunk(samples: Uint8Array): Uint8Array {
  checkArgument('samples', samples, instanceOf(Uint8Array));
  const steps = new Int16Array(samples).map((sample, at) => sample - (at > 0 ? samples[at - 1] : STARTING_SAMPLE));
  const { kinds, lengths } = planCommands(steps);
  const bytes: number[] = [];
  for (let at = 0; at < samples.length; at += lengths[at]) {
    const [kind, length] = [kinds[at], lengths[at]];
    if (kind === SINGLE_STEP) bytes.push((LITERALS << 6) | 0x20 | (steps[at] & 0x1f));
    else if (kind === REPEAT) bytes.push((REPEAT << 6) | (length - 1));
    else if (kind === LITERALS) bytes.push((LITERALS << 6) | (length - 1), ...samples.subarray(at, at + length));
    else {
      const bits = 2 << kind;
      bytes.push((kind << 6) | ((length * bits) / 8 - 1));
      for (let step = 0; step < length; step++) {
        const shift = (step * bits) % 8;
        if (shift === 0) bytes.push(0);
        bytes[bytes.length - 1] |= STEP_TABLES[kind].indexOf(steps[at + step]) << shift;
      }
    }
  }
  return bytes.length < samples.length ? Uint8Array.from(bytes) : samples.slice();
}
