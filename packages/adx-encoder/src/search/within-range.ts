// The players of version 3's time let a sample that overshoots 16 bits into their history, where later ones clamp it.
// A block that leans on clamping would ring in them, so it is coded again with codes that stay in range.
import { type Block, BLOCK_SAMPLES, clamp, type History } from './block.js';

/** They start at 3/4 of the base and grow by 1/32, which reaches a little past it. */
const SCALES_TRIED = 12;

/** Codes the block with the nearest codes that stay in range. The cost is infinite if some code cannot. */
function codeWithinRange(block: Block, [newer, older]: History, scale: number, bytes: Uint8Array): [number, History] {
  let cost = 0;
  block.writeScale(bytes, scale);
  for (const [at, source] of block.source.entries()) {
    const prediction = block.predict(newer, older);
    const nearest = Math.floor((source - prediction) / scale + 0.5);
    const reached = prediction + nearest * scale;
    const code = clamp(nearest - Math.sign(reached - clamp(reached, -32768, 32767)), -8, 7);
    older = newer;
    newer = block.sampleFor(prediction, code, scale);
    cost += newer === prediction + code * scale ? (source - newer) ** 2 : Infinity;
    bytes[2 + (at >> 1)] = (bytes[2 + (at >> 1)] << 4) | (code & 15);
  }
  return [cost, [newer, older]];
}

/** Where a written block leaves the decoder, or null if it takes a sample past 16 bits. */
export function replay(block: Block, [newer, older]: History, bytes: Uint8Array): History | null {
  const word = (bytes[0] << 8) | bytes[1];
  const scale = block.codec.encoding === 4 ? 1 << (12 - word) : (word & 0x1fff) + 1;
  for (let at = 0; at < BLOCK_SAMPLES; at++) {
    const code = (bytes[2 + (at >> 1)] << (24 + 4 * (at & 1))) >> 28;
    [newer, older] = [block.predict(newer, older) + code * scale, newer];
    if (newer !== clamp(newer, -32768, 32767)) return null;
  }
  return [newer, older];
}

/** Writes the block so that it stays in range, and returns the history after it. */
export function writeWithinRange(block: Block, history: History, bytes: Uint8Array): History {
  const { maxScale, encoding } = block.codec;
  let [best, least] = [maxScale, Infinity];
  let scale = encoding === 4 ? block.baseScale : Math.max(1, (block.baseScale * 3) >> 2);
  for (let tried = 0; scale <= maxScale && (tried < SCALES_TRIED || least === Infinity); tried++) {
    const [cost] = codeWithinRange(block, history, scale, bytes);
    if (cost < least) [best, least] = [scale, cost];
    scale += encoding === 4 ? scale : 1 + (scale >> 5);
  }
  return codeWithinRange(block, history, best, bytes)[1];
}
