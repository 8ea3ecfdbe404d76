import { type ByteSource, concatSources, sliceSource } from '../byte-source.js';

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

/** `size` bytes of one value. */
export function repeated(byte: number, size: number): ByteSource {
  return {
    size,
    read(offset, wanted, scratch) {
      const length = Math.max(0, Math.min(wanted, size - offset));
      return Promise.resolve((scratch?.subarray(0, length) ?? new Uint8Array(length)).fill(byte));
    },
  };
}

/**
 * A file of `size` bytes, made of its pieces as it is read. Where two overlap the earlier one wins. What they leave
 * uncovered comes from `filler`, and failing that is zero.
 */
export function assemble(size: number, pieces: readonly Piece[], filler: readonly Piece[] = []): ByteSource {
  const padding = [...filler].sort(byOffset);
  const parts: ByteSource[] = [];
  let nextPadding = 0;
  let position = 0;

  function takeUpTo({ offset, source }: Piece, end: number): void {
    const isWhole = offset === position && offset + source.size <= end;
    const part = isWhole ? source : sliceSource(source, position - offset, end - position);
    parts.push(part);
    position += part.size;
  }

  function padUpTo(end: number): void {
    while (position < end) {
      const piece = padding.at(nextPadding);
      if (piece && piece.offset + piece.source.size <= position) nextPadding++;
      else if (piece && piece.offset <= position) takeUpTo(piece, end);
      else takeUpTo({ offset: position, source: repeated(0, Math.min(end, piece?.offset ?? end) - position) }, end);
    }
  }

  for (const piece of pieces.filter(({ source }) => source.size > 0).sort(byOffset)) {
    padUpTo(piece.offset);
    takeUpTo(piece, size);
  }
  padUpTo(size);
  return concatSources(parts);
}
