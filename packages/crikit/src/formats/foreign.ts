import { hasSignature } from '@crikit/core';
import type { Format } from '../format.js';

const CONVERT = { code: 'convert' } as const;
const MASKED_TABLE = '\x1f\x9e\xf3\xf5';
const SEQUENCE_HEADER = '\0\0\x01\xb3';

function foreign(id: string, label: string, matches: (head: Uint8Array) => boolean, hint?: Format['hint']): Format {
  return { id, label, extension: id, kind: 'other', can: [], matches, hint, isMedia: hint === CONVERT };
}

const startsWith =
  (signature: string, offset = 0) =>
  (head: Uint8Array) =>
    hasSignature(head, signature, offset);

/** MPEG-2 follows its sequence header, which is at most 140 bytes, with an extension. */
function isMpeg2Video(head: Uint8Array): boolean {
  return (
    hasSignature(head, SEQUENCE_HEADER) &&
    head.subarray(0, 160).some((_byte, at) => hasSignature(head, '\0\0\x01\xb5', at))
  );
}

/** Formats that crikit names, but does not open. */
export const FOREIGN_FORMATS: readonly Format[] = [
  foreign('usm', 'CRI USM (Sofdec2) movie', startsWith('CRID'), 'USM is not Sofdec SFD, whatever the file is called.'),
  {
    ...foreign(
      'utf',
      'CRI @UTF table',
      (head) => hasSignature(head, '@UTF') || hasSignature(head, MASKED_TABLE),
      'It holds no sounds. Inspect it to see its tables.',
    ),
    loadFields: () => import('./utf-handler.js'),
  },
  foreign('m2v', 'MPEG-2 video stream', isMpeg2Video),
  foreign('m1v', 'MPEG-1 video stream', startsWith(SEQUENCE_HEADER)),
  {
    ...foreign(
      'ac3',
      'AC-3 audio',
      (head) => hasSignature(head, '\x0b\x77') && head[4] < 0xc0 && head[5] >> 3 <= 10,
      CONVERT,
    ),
    goesInMovies: true,
  },
  foreign('mp4', 'MP4 file', startsWith('ftyp', 4), CONVERT),
  foreign('mkv', 'Matroska file', startsWith('\x1a\x45\xdf\xa3'), CONVERT),
];
