import { type SpeakerOrder, toWavOrder } from '../speaker-order.js';
import type { Speaker } from '@crikit/core';

const LAYOUTS: readonly (readonly Speaker[])[] = [
  ['FC'],
  ['FL', 'FR'],
  ['FL', 'FC', 'FR'],
  ['FL', 'FR', 'BL', 'BR'],
  ['FL', 'FC', 'FR', 'BL', 'BR'],
  ['FL', 'FC', 'FR', 'BL', 'BR', 'LFE'],
  ['FL', 'FC', 'FR', 'SL', 'SR', 'BC', 'LFE'],
  ['FL', 'FC', 'FR', 'SL', 'SR', 'BL', 'BR', 'LFE'],
];

/** The speakers of Vorbis, which Opus shares. More than eight channels have none. */
export const vorbisChannels = (channels: number): SpeakerOrder => toWavOrder(LAYOUTS.at(channels - 1), channels);
