import { copyBytes, CrikitError, decodeName, hasSignature, readWithSchema } from '@crikit/core';
import { CriSofdec } from '@crikit/parsers/cri_sofdec';
import {
  INFORMATION_1_BYTES,
  INFORMATION_SIGNATURE,
  INFORMATION_SIGNATURE_AT,
  INFORMATION_VERSION_1_AT,
} from '@crikit/parsers/internal/cri_sofdec';
import { FORMAT } from '../sofdec.js';

/** Version 1 fills the packet, and version 2 is padded to the same size. */
export const INFORMATION_BYTES = INFORMATION_VERSION_1_AT + INFORMATION_1_BYTES;
/** The muxer's version from which the player reads the size of the largest picture. */
export const LARGEST_PICTURE_VERSION = 225;
/** What each version of the information calls the codecs. */
export const CODEC_NUMBERS = {
  1: { mpeg1: 0, mpeg2: 2, adx: 0, ac3: 2, aix: 4, unknown: 0 },
  2: { mpeg1: 0x41, mpeg2: 0x42, adx: 0x21, ac3: 0x27, aix: 0x23, unknown: 0 },
};

/** The information packet of a movie. */
export interface Information {
  /** Where its payload starts in the file. */
  offset: number;
  fields: CriSofdec.Information;
  version: 1 | 2;
  muxer: string;
  /** In hundredths, as the player reads it. Null if the muxer's name has no `Ver.`. */
  muxerVersion: number | null;
  totals: CriSofdec.Totals | undefined;
}

/** Reads the payload of a private packet, if it is the information. */
export function readInformation(payload: Uint8Array, offset: number): Information | null {
  if (!hasSignature(payload, INFORMATION_SIGNATURE, INFORMATION_SIGNATURE_AT)) return null;
  try {
    const bytes = copyBytes(payload.subarray(0, INFORMATION_BYTES));
    const fields = readWithSchema(bytes, { format: FORMAT, offset }, (stream) => new CriSofdec.Information(stream));
    const body = fields.version1 ?? fields.version2;
    const muxer = decodeName(body?.muxerName.subarray(0, 32) ?? new Uint8Array()).trim();
    const named = /Ver\.(\d*)\.?(\d*)/.exec(muxer);
    const muxerVersion =
      named && Math.max(Number(named[1]) * 100 + Number(named[2]), fields.majorVersion * 100 + fields.minorVersion);
    return { offset, fields, version: fields.isVersion2 ? 2 : 1, muxer, muxerVersion, totals: body?.totals };
  } catch (error) {
    // The streams can be read without it, and verifying reports that it is missing.
    if (error instanceof CrikitError) return null;
    throw error;
  }
}
