import { CrikitError, type JsonObject, type Speaker } from '@crikit/core';
import type { Codec } from '../packets/packet-stream.js';
import type { Tags } from '../tags/loop-tags.js';
import { FORMAT } from './pages.js';

/** What a codec's headers say. */
export interface OggCodec {
  channels: number;
  sampleRate: number;
  speakers: readonly Speaker[] | undefined;
  tags: Tags;
  details: JsonObject;
  codec: Codec;
  /** The samples at the start that the headers ask to drop. */
  preSkip: number;
  /** Whether a new decoder gives nothing for its first packet. */
  needsPrimer: boolean;
  /** Makes a counter of the samples that a new decoder gives for each packet in turn. It gives null for any but audio. */
  newCounter(): (packet: Uint8Array, offset: number) => number | null;
}

/** One of the codecs that are read from Ogg. */
export interface OggMapping {
  /** How its first packet starts. */
  signature: string;
  /** The packets that `open` needs. */
  headerCount: number;
  open(headers: Uint8Array[]): OggCodec;
}

/** The error for headers that break a codec's rules. */
export const badHeader = (reason: string): CrikitError => new CrikitError('malformed', reason, { format: FORMAT });
