import { copyBytes, CrikitError, decodeName, hasSignature, readWithSchema } from '@crikit/core';
import { CriSofdec } from '@crikit/parsers/cri_sofdec';
import { FORMAT } from '../sofdec.js';

export const INFORMATION_BYTES = 0x7ee;
const SIGNATURE_OFFSET = 14;

/** The information packet of a movie. */
export interface Information {
  /** Where its payload starts in the file. */
  offset: number;
  fields: CriSofdec.Information;
  version: 1 | 2;
  muxer: string;
  totals: CriSofdec.Totals | undefined;
}

/** Reads the payload of a private packet, if it is the information. */
export function readInformation(payload: Uint8Array, offset: number): Information | null {
  if (!hasSignature(payload, 'SofdecStream', SIGNATURE_OFFSET)) return null;
  try {
    const bytes = copyBytes(payload.subarray(0, INFORMATION_BYTES));
    const fields = readWithSchema(bytes, { format: FORMAT, offset }, (stream) => new CriSofdec.Information(stream));
    const body = fields.version1 ?? fields.version2;
    const muxer = decodeName(body?.muxerName.subarray(0, 32) ?? new Uint8Array()).trim();
    return { offset, fields, version: fields.isVersion2 ? 2 : 1, muxer, totals: body?.totals };
  } catch (error) {
    // The streams can be read without it, and verifying reports that it is missing.
    if (error instanceof CrikitError) return null;
    throw error;
  }
}
