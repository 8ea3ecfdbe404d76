import { seededRandom } from './signals.js';

/** A picture: its temporal reference, `I`, `P` or `B`, and for a field picture which field it is. */
export type Picture = readonly [reference: number, type: 'I' | 'P' | 'B', field?: 1 | 2];

/** The shape of a made-up video stream. */
export interface VideoShape {
  groups: readonly (readonly Picture[])[];
  isMpeg2?: boolean;
  width?: number;
  frameRateCode?: number;
  /** Whether an MPEG-2 frame repeats its first field, given its temporal reference. */
  repeats?: (reference: number) => boolean;
  /** How many bytes follow each picture's headers, given the picture's number. */
  bodyBytes?: (index: number) => number;
}

/** A group that is open: its first two B pictures are shown before its I picture. */
export const OPEN_GROUP: readonly Picture[] = [
  [2, 'I'],
  [0, 'B'],
  [1, 'B'],
  [5, 'P'],
  [3, 'B'],
  [4, 'B'],
];

/** A video stream with true headers and no pictures behind them, which is all that a muxer looks at. */
export function syntheticVideo({
  groups,
  isMpeg2 = false,
  width = 320,
  frameRateCode = 4,
  repeats = () => false,
  bodyBytes = () => 2500,
}: VideoShape): Uint8Array {
  const random = seededRandom(width);
  const unit = (code: number, ...bytes: number[]): Uint8Array => Uint8Array.of(0, 0, 1, code, ...bytes);
  const parts = [unit(0xb3, width >> 4, width << 4, 240, 0x10 | frameRateCode, 0xff, 0xff, 0xe0, 0x18)];
  if (isMpeg2) parts.push(unit(0xb5, 0x14, 0x82, 0, 1, 0x80, 0));
  let index = 0;
  for (const group of groups) {
    parts.push(unit(0xb8, 0, 8, 0, 0));
    for (const [reference, type, field = 3] of group) {
      parts.push(unit(0, reference >> 2, (reference << 6) | (' IPB'.indexOf(type) << 3) | 7, 0xff, 0xf8));
      if (isMpeg2) parts.push(unit(0xb5, 0x8f, 0xff, 0xf0 | field, repeats(reference) ? 0x43 : 0x41, 0x80));
      parts.push(
        unit(1),
        new Uint8Array(bodyBytes(index++)).map(() => 2 + random() * 254),
      );
    }
  }
  return new Uint8Array(Buffer.concat(parts));
}
