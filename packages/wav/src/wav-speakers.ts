// A channel mask can only list speakers in WAV's own order. Any other order, such as that of an AIX's layers, is kept in
// the file's comment, which editors and converters carry along.
import { concatBytes, latin1, type Speaker } from '@crikit/core';
import { SPEAKERS, speakersOfMask, usualSpeakers } from '@crikit/core/internal';
import type { WavChunks } from './wav-chunks.js';
import { chunk } from './wav-header.js';

const LABEL = 'channel order:';

/** The speakers that a WAV names for its channels. */
export function readSpeakers({ format, tags }: WavChunks): readonly Speaker[] | undefined {
  const names =
    new RegExp(`${LABEL}((?: [A-Z]+)+)`)
      .exec(tags ?? '')?.[1]
      .trim()
      .split(' ') ?? [];
  const listed = names.flatMap((name) => SPEAKERS.filter((speaker) => speaker === name));
  return new Set(listed).size === format.numChannels
    ? listed
    : speakersOfMask(format.channelMask ?? 0, format.numChannels);
}

/** The chunk that names the speakers, unless they are the ones that a reader assumes. */
export function speakerChunks(speakers: readonly Speaker[] = []): Uint8Array[] {
  if (speakers.length <= 2 || speakers.join() === usualSpeakers(speakers.length)?.join()) return [];
  const text = `${LABEL} ${speakers.join(' ')}`;
  const comment = latin1(text + '\0'.repeat(2 - (text.length % 2)));
  return [chunk('LIST', concatBytes([latin1('INFO'), chunk('ICMT', comment)]))];
}
