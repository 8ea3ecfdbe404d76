import type { Speaker } from '@crikit/core';
import { SPEAKERS } from '@crikit/core/internal';

/** A sound's speakers, and for each of its channels the one that it is in the file. */
export interface SpeakerOrder {
  speakers: Speaker[] | undefined;
  order: number[];
}

/** The order of channels that stay where they are. */
export const sameOrder = (channels: number): number[] => Array.from({ length: channels }, (_none, channel) => channel);

/** Sorts channels as WAV has them. Unless each has a speaker of its own, they stay as they are. */
export function toWavOrder(stored: readonly Speaker[] | undefined, channels: number): SpeakerOrder {
  const speakers = SPEAKERS.filter((speaker) => stored?.includes(speaker));
  return stored?.length === channels && speakers.length === channels
    ? { speakers, order: speakers.map((speaker) => stored.indexOf(speaker)) }
    : { speakers: undefined, order: sameOrder(channels) };
}
