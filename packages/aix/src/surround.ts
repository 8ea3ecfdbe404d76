import type { Speaker } from '@crikit/core';

/** Sofdec's three layers for 5.1: front, rear, and centre with LFE. */
export const SURROUND_SPEAKERS: readonly Speaker[] = ['FL', 'FR', 'BL', 'BR', 'FC', 'LFE'];

export const isSurround = (layerChannels: readonly number[]): boolean => layerChannels.join() === '2,2,2';

/** For each of those speakers its channel among `speakers`, or null if they are not 5.1. Sides stand in for the rear. */
export function surroundOrder(speakers: readonly Speaker[]): number[] | null {
  const rearForSides = speakers.map((speaker): Speaker =>
    speaker === 'SL' ? 'BL' : speaker === 'SR' ? 'BR' : speaker,
  );
  const order = SURROUND_SPEAKERS.map((speaker) => rearForSides.indexOf(speaker));
  return order.includes(-1) ? null : order;
}
