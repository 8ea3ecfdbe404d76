import { type ByteInput, toHex } from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import { CriHca } from '@crikit/parsers/cri_hca';
import { locateFrames } from './hca-frames.js';
import { versionName } from './hca-header.js';
import { arePlain } from './hca-key-check.js';

/** What an encoder needs to write a file like another. It is plain JSON, and says nothing of the audio or the key. */
// An interface could not be stored where JSON is asked for.
export type HcaSettings = {
  /** `1.1`, `1.2`, `1.3`, `2.0` or `3.0`. */
  readonly version: string;
  /** The channels that the frame size and the bands are meant for. */
  readonly channels: number;
  /** The size of a frame, which holds 1,024 samples a channel. */
  readonly frameBytes: number;
  /** All bands in use, of the 128. Those above the base and the stereo bands are rebuilt. */
  readonly bands: number;
  /** The bands that every channel codes. */
  readonly baseBands: number;
  /** The bands that a stereo pair shares. */
  readonly stereoBands: number;
  /** How many rebuilt bands share a scale factor. */
  readonly bandsPerGroup: number;
  /** The channels are divided evenly among this many tracks. 0 means 1. */
  readonly tracks: number;
  /** The code for the speakers of a track. */
  readonly channelConfig: number;
  /** Whether bands that get no bits are filled with noise, as in version 3. */
  readonly fillsNoise: boolean;
  /** Whether the threshold of hearing shapes the noise, as in version 1.1. */
  readonly usesHearingThreshold: boolean;
  /** 0, 1 or 56. */
  readonly cipher: number;
  /** Whether the header says cipher 56 though the frames are plain, as in a game that has no key. */
  readonly isOnlyMarked: boolean;
  /** Whether the letters of the header's tags have their top bit set. */
  readonly masksTags: boolean;
  /** Which of the chunks `dec`, `ath`, `ciph` and `pad` the header has. */
  readonly chunks: readonly string[];
  /** The header's size, or null if a loop determined it. */
  readonly headerBytes: number | null;
  /** The factor in the `rva` chunk, if there is one. */
  readonly volume: number | null;
  /** The bytes of the `comm` chunk in hexadecimal, if there is one. */
  readonly commentHex: string | null;
};

/** Reads the settings that would write a file like this one. It needs no key, and a prefetch head is enough. */
export async function readHcaSettings(input: ByteInput): Promise<HcaSettings> {
  const frames = await locateFrames(checkedSource(input), {});
  const { bytes, version, format, coding, usesHearingThreshold, cipher, loop, volume, chunks } = frames.header;
  const { OLD_CODING, THRESHOLD, CIPHER, PADDING } = CriHca.Tag;
  const optionalTags = Object.entries({ dec: OLD_CODING, ath: THRESHOLD, ciph: CIPHER, pad: PADDING });
  const comment = chunks.find((chunk) => chunk.comment)?.comment;
  return {
    version: versionName(version),
    channels: format.numChannels,
    frameBytes: coding.lenFrame,
    bands: coding.numBands,
    baseBands: coding.numBaseBands,
    stereoBands: coding.numStereoBands,
    bandsPerGroup: coding.bandsPerGroup ?? 0,
    tracks: coding.numTracks,
    channelConfig: coding.channelConfig,
    fillsNoise: coding.minResolution === 0,
    usesHearingThreshold,
    cipher,
    isOnlyMarked: cipher === 56 && (await arePlain(frames)) === true,
    masksTags: bytes[0] >= 0x80,
    chunks: optionalTags.filter(([, tag]) => chunks.some((chunk) => chunk.tag === tag)).map(([name]) => name),
    headerBytes: loop ? null : bytes.length,
    volume: Number.isFinite(volume) ? volume : null,
    commentHex: comment ? toHex(comment) : null,
  };
}
