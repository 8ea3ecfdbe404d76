import type { ByteSource } from '../byte-source.js';
import { JoinedSource } from '../joined-source.js';
import { assemble, type Piece } from './pieces.js';

/** A file with some pieces written over it, and perhaps past its end. On a disk it is quickest made by doing just that. */
export class PatchedSource extends JoinedSource {
  /** @param layers Each is written over those before it. The pieces of one do not overlap. */
  constructor(
    readonly base: ByteSource,
    size: number,
    readonly layers: readonly (readonly Piece[])[],
  ) {
    super([layers.reduce((under, layer) => assemble(size, layer, [{ offset: 0, source: under }]), base)]);
  }
}
