// FLAC, MP3 and Ogg are all runs of packets for a library to decode. Opening walks them once without decoding, which
// counts the samples, finds any damage and notes where to seek to.

/** What a decoder takes at a time. */
export interface Packet {
  bytes: Uint8Array;
  /** The samples a channel that decoding it gives. */
  samples: number;
  /** Where it is in the file. In Ogg, that is the page on which it starts. */
  offset: number;
  /** Whether a walk from `offset` starts with this packet, and a new decoder may. */
  isSeekable: boolean;
}

/** What the libraries give for some packets. */
export interface Decoded {
  channelData: Float32Array[];
  samplesDecoded: number;
  errors: { message: string }[];
}

/** One reader's instance of a library's decoder. */
export interface Decoder {
  decode(packets: Uint8Array[]): Decoded | Promise<Decoded>;
  free(): void;
}

/** How to get samples from packets. */
export interface Codec {
  openDecoder(): Promise<Decoder>;
  /** For each channel of the sound, the decoder's channel. */
  order: readonly number[];
  /** The samples that a new decoder must give before they equal those of one that ran from the start. */
  warmUp: number;
  /** A 16-bit sample is the decoder's times `scale`, plus `bias`, rounded down. */
  scale: number;
  bias: number;
}

/** The scale of a decoder whose samples run from -1 to 1. */
export const FULL_SCALE = { scale: 32768, bias: 0.5 };
