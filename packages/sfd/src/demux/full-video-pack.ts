import { PACK_BYTES } from '../sofdec.js';

const PACKET_OFFSET = 12;
const HEADER_OFFSET = 18;
const MAX_STUFFING = 16;

/**
 * If a pack of the usual size starts at `at`, holds one MPEG-1 video packet and is followed by another pack, gives
 * where the payload starts. Otherwise gives -1.
 *
 * Nearly all of a movie is such packs, and reading them with the generated parser takes a third of an extraction's
 * time. A property test holds this to the schema.
 */
export function fullVideoPackPayload(view: DataView, at: number): number {
  if (at + PACK_BYTES + 4 > view.byteLength || view.getInt32(at) !== 0x1ba || view.getUint8(at + 4) >> 4 !== 2)
    return -1;
  if (
    view.getInt32(at + PACKET_OFFSET) >> 4 !== 0x1e ||
    view.getUint16(at + PACKET_OFFSET + 4) !== PACK_BYTES - HEADER_OFFSET
  )
    return -1;
  if (view.getInt32(at + PACK_BYTES) !== 0x1ba) return -1;
  let next = at + HEADER_OFFSET;
  while (view.getUint8(next) === 0xff && next < at + HEADER_OFFSET + MAX_STUFFING) next++;
  if (view.getUint8(next) >> 6 === 1) next += 2;
  const lead = view.getUint8(next);
  return lead === 0x0f ? next + 1 : lead >> 4 === 2 ? next + 5 : lead >> 4 === 3 ? next + 10 : -1;
}
