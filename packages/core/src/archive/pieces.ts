import { type ByteSink, copySource, writeFill } from '../byte-sink.js';
import { type ByteSource, sliceSource } from '../byte-source.js';

/** Bytes with their place in a file. @internal */
export interface Piece {
  /** Where they start. */
  readonly offset: number;
  /** The bytes. */
  readonly source: ByteSource;
}

const byOffset = (a: { offset: number }, b: { offset: number }): number => a.offset - b.offset;

/** The parts of a file that none of the given ranges covers. @internal */
export function findGaps(source: ByteSource, ranges: readonly { offset: number; size: number }[]): Piece[] {
  const gaps: Piece[] = [];
  let covered = 0;
  for (const { offset, size } of [...ranges, { offset: source.size, size: 1 }].sort(byOffset)) {
    if (size === 0) continue;
    if (offset > covered && covered < source.size)
      gaps.push({ offset: covered, source: sliceSource(source, covered, offset - covered) });
    covered = Math.max(covered, offset + size);
  }
  return gaps;
}

/**
 * Writes a file of `size` bytes from its pieces. Where two overlap the earlier one wins. What they leave uncovered
 * comes from `filler`, and failing that is zero.
 * @internal
 */
export async function writePieces(
  sink: ByteSink,
  size: number,
  pieces: readonly Piece[],
  filler: readonly Piece[],
  onPiece: (fraction: number) => Promise<void>,
): Promise<void> {
  const padding = [...filler].sort(byOffset);
  let nextPadding = 0;
  let position = 0;

  async function copyUpTo({ offset, source }: Piece, end: number): Promise<void> {
    const part = sliceSource(source, position - offset, end - position);
    await copySource(part, sink);
    position += part.size;
  }

  async function padUpTo(end: number): Promise<void> {
    while (position < end) {
      const piece = padding.at(nextPadding);
      if (piece && piece.offset + piece.source.size <= position) nextPadding++;
      else if (piece && piece.offset <= position) await copyUpTo(piece, end);
      else {
        const stop = Math.min(end, piece?.offset ?? end);
        await writeFill(sink, stop - position);
        position = stop;
      }
    }
  }

  for (const piece of pieces.filter(({ source }) => source.size > 0).sort(byOffset)) {
    await padUpTo(piece.offset);
    await copyUpTo(piece, size);
    await onPiece(position / size);
  }
  await padUpTo(size);
}
