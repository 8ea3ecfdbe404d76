/** A place to start decoding: a packet's offset, and the number of the first sample that a new decoder then gives. */
export interface SeekPoint {
  offset: number;
  position: number;
}

const MAX_POINTS = 1024;

/** Evenly spread seek points. They thin out as a file goes on, so that their number stays bounded. */
export class SeekTable {
  private points: SeekPoint[] = [];
  private spacing = 1 << 14;

  /** Offers a point. They must come in order. */
  add(offset: number, position: number): void {
    if (position < (this.points.at(-1)?.position ?? -Infinity) + this.spacing) return;
    if (this.points.push({ offset, position }) <= MAX_POINTS) return;
    this.points = this.points.filter((_point, index) => index % 2 === 0);
    this.spacing *= 2;
  }

  /** The last point that is not after `position`, or else the first. */
  before(position: number): SeekPoint {
    return this.points.findLast((point) => point.position <= position) ?? this.points[0];
  }
}
