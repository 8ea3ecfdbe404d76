import { hasSignature } from '@crikit/core';
import { HEADER_MAGIC } from '@crikit/parsers/internal/cri_utf';
import { type VideoCodec, videoCodecOf } from '@crikit/video';
import type { Format } from '../format.js';
import { ac3 } from './ac3.js';

const CONVERT = { code: 'convert' } as const;
const MASKED_TABLE = '\x1f\x9e\xf3\xf5';

function foreign(id: string, label: string, matches: (head: Uint8Array) => boolean, hint?: Format['hint']): Format {
  return {
    id,
    label,
    extension: id,
    kind: 'other',
    can: [],
    matches,
    hint,
    isMedia: hint === CONVERT,
    keepsOldExtension: ['h264', 'ivf', 'avi', 'wmv'].includes(id),
  };
}

const startsWith =
  (signature: string, offset = 0) =>
  (head: Uint8Array) =>
    hasSignature(head, signature, offset);

const video = (id: string, label: string, codec: VideoCodec): Format => ({
  ...foreign(id, label, (head) => videoCodecOf(head) === codec),
  isVideo: true,
});

/** Formats that crikit names, but does not open. */
export const FOREIGN_FORMATS: readonly Format[] = [
  {
    ...foreign(
      'utf',
      'CRI @UTF table',
      (head) => hasSignature(head, HEADER_MAGIC) || hasSignature(head, MASKED_TABLE),
      'It holds no sounds. Inspect it to see its tables.',
    ),
  },
  video('m2v', 'MPEG-2 video stream', 'mpeg2'),
  video('m1v', 'MPEG-1 video stream', 'mpeg1'),
  video('h264', 'H.264 video stream', 'h264'),
  video('ivf', 'VP9 video stream', 'vp9'),
  ac3,
  foreign('avi', 'AVI file', (head) => hasSignature(head, 'RIFF') && hasSignature(head, 'AVI ', 8), CONVERT),
  foreign('wmv', 'Windows Media file', startsWith('\x30\x26\xb2\x75\x8e\x66\xcf\x11'), CONVERT),
  foreign('mp4', 'MP4 file', startsWith('ftyp', 4), CONVERT),
  foreign('mkv', 'Matroska file', startsWith('\x1a\x45\xdf\xa3'), CONVERT),
];
