import { CrikitError, hex } from '@crikit/core';
import { checkArgument, instanceOf } from '@crikit/core/internal';
import { LITERALS, REPEAT, STARTING_SAMPLE, STEP_TABLES } from './commands.js';

/**
 * Decodes one chunk of Westwood's 8-bit scheme. A chunk that is as long as its output is raw.
 *
 * @param samples Receives the unsigned 8-bit samples. Its length is the chunk's decoded size.
 * @returns How many samples the chunk gave, and if that is too few, why. The error's offset counts from the chunk.
 */
export function decodeWestwoodChunk(
  bytes: Uint8Array,
  samples: Uint8Array,
): { count: number; error: CrikitError | null } {
  checkArgument('bytes', bytes, instanceOf(Uint8Array));
  checkArgument('samples', samples, instanceOf(Uint8Array));
  if (bytes.length === samples.length) {
    samples.set(bytes);
    return { count: samples.length, error: null };
  }
  let sample = STARTING_SAMPLE;
  let count = 0;
  const step = (difference: number): void => {
    samples[count++] = sample = Math.max(0, Math.min(255, sample + difference));
  };

  for (let at = 0; count < samples.length;) {
    const [kind, low] = [bytes[at] >> 6, bytes[at] & 0x3f];
    const isSingleStep = kind === LITERALS && low >= 0x20;
    const operands = kind === REPEAT || isSingleStep ? 0 : low + 1;
    const made = isSingleStep ? 1 : (low + 1) * (kind < LITERALS ? 4 >> kind : 1);
    if (at + operands >= bytes.length || count + made > samples.length) {
      const reason =
        at < bytes.length
          ? `the command ${hex(bytes[at], 2)} runs past its chunk`
          : 'a chunk ends before it has given its decoded size';
      return { count, error: new CrikitError('malformed', reason, { offset: at }) };
    }

    if (isSingleStep) step((low << 27) >> 27);
    else if (kind === REPEAT) samples.fill(sample, count, (count += made));
    for (let operand = at + 1; operand <= at + operands; operand++) {
      if (kind === LITERALS) step(bytes[operand] - sample);
      else
        for (let shift = 0, bits = 2 << kind; shift < 8; shift += bits)
          step(STEP_TABLES[kind][(bytes[operand] >> shift) & ((1 << bits) - 1)]);
    }
    at += 1 + operands;
  }
  return { count, error: null };
}
