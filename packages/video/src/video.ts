/** A picture as a muxer takes it: with the headers in front of it, and in decoding order. */
export interface Picture {
  /** Where it starts in the stream. */
  readonly offset: number;
  /** Its size in bytes. */
  readonly size: number;
  /** Whether decoding can start at it. */
  readonly isKey: boolean;
}

/** The codecs of bare video streams. H.264 is in Annex B form, and VP9 in an IVF file. */
export type VideoCodec = 'mpeg1' | 'mpeg2' | 'h264' | 'vp9';

/** What a video stream's headers say. */
export interface Video {
  /** Its codec. */
  readonly codec: VideoCodec;
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Pictures a second, if the stream says. */
  readonly frameRate: number | undefined;
  /** A pixel's width over its height. */
  readonly pixelAspect: number;
  /** They cover the whole stream. */
  readonly pictures: readonly Picture[];
  /** MPEG and H.264: whether any picture is predicted from a later one. */
  readonly hasBPictures?: boolean;
  /** MPEG: the bits of a block's mean. CRI's encoder takes 11, where the standard has 8. */
  readonly dcBits?: number;
  /** H.264: the profile's number. */
  readonly profile?: number;
  /** H.264: ten times the level. */
  readonly level?: number;
}

/** The pictures that start at some offsets. The first takes what is before it, and the last what is after. */
export function picturesAt(starts: readonly { offset: number; isKey: boolean }[], size: number): Picture[] {
  return starts.map(({ offset, isKey }, at) => {
    const start = at === 0 ? 0 : offset;
    return { offset: start, size: (starts.at(at + 1)?.offset ?? size) - start, isKey };
  });
}
