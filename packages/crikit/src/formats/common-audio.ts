import { isAiff, isFlac, isMp3, isOgg } from '@crikit/common-audio/internal';
import type { Format } from '../format.js';

type Id = 'flac' | 'mp3' | 'ogg' | 'aiff';

const common = (id: Id, label: string, matches: Format['matches']): Format => ({
  id,
  label,
  extension: id,
  kind: 'audio',
  can: ['decode'],
  isSource: true,
  isCommon: true,
  matches,
});

/** The formats that people keep their own audio in. */
export const COMMON_FORMATS: readonly Format[] = [
  common('aiff', 'AIFF audio', isAiff),
  common('ogg', 'Ogg audio', isOgg),
  common('flac', 'FLAC audio', isFlac),
  common('mp3', 'MP3 audio', isMp3),
];
