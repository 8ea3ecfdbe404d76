import { readAdxHeader } from '@crikit/adx';
import { SFA_AUDIO_OFFSET } from '@crikit/adx/internal';
import { hex } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import { FIRST_AUDIO_ID, isVideoId } from '../sofdec.js';
import type { KnownStream, Stream } from '../streams/stream-facts.js';
import { breach } from './breach.js';

/** The rules that a stream breaks by what it is, whichever way it is muxed. */
export function* checkFacts({ id, facts }: KnownStream): Generator<Breach> {
  const { codec, channels = 0, audioOffset = SFA_AUDIO_OFFSET, laterSize } = facts;
  const name = `stream ${hex(id)}`;
  if (id < FIRST_AUDIO_ID)
    yield breach(3, 'warning', `${name} has an id outside 0xC0 to 0xEF`, "CRI's player does not play it");
  if (audioOffset !== SFA_AUDIO_OFFSET)
    yield breach(
      7,
      'error',
      `${name} is an ADX whose audio starts at ${hex(audioOffset)}, and not at 0x120`,
      "CRI's player finds no audio",
    );
  if (codec === 'adx' && channels > 2)
    yield breach(
      7,
      'error',
      `${name} is an ADX of ${channels} channels`,
      "CRI's player, which takes two, cannot play it",
      'Mix it down to stereo, or encode it as AIX.',
    );
  if (laterSize !== undefined)
    yield breach(
      9,
      'warning',
      `the picture size of ${name} changes to ${laterSize}`,
      "CRI's player skips those pictures",
      'Encode the video in one size.',
    );
}

/** Those, and the rules that take the stream's bytes to check. */
export async function checkStream(stream: Stream): Promise<Breach[]> {
  const { id, facts, source } = stream;
  const breaches = [...checkFacts(stream)];
  if (facts.codec === 'unknown') {
    const fault = `stream ${hex(id)} is not ${isVideoId(id) ? 'MPEG-1 or MPEG-2 video' : 'ADX, AIX or AC-3'}`;
    breaches.push(breach(null, 'error', fault, "CRI's player cannot play it", 'Replace the stream.'));
  }
  if (facts.codec === 'adx' && (await readAdxHeader(source)).loop)
    breaches.push(
      breach(
        8,
        'error',
        `stream ${hex(id)} is an ADX with a loop`,
        "CRI's player loses step with its frames at the loop's end",
      ),
    );
  return breaches;
}
