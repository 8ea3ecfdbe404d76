import type { Speaker } from '@crikit/core';
import { SPEAKERS, speakersOfMask, usualSpeakers } from '@crikit/core/internal';
import type { Aiff } from '@crikit/parsers/aiff';
import { type SpeakerOrder, toWavOrder } from '../speaker-order.js';

const BY_DESCRIPTIONS = 0;
const BY_MASK = 1;
/** Core Audio's usual layouts, by their numbers. Its surround pair is WAV's back pair unless there are both. */
const LAYOUTS = new Map<number, Speaker[]>([
  [108, ['FL', 'FR', 'BL', 'BR']],
  [113, ['FL', 'FR', 'FC']],
  [114, ['FC', 'FL', 'FR']],
  [115, ['FL', 'FR', 'FC', 'BC']],
  [116, ['FC', 'FL', 'FR', 'BC']],
  [117, ['FL', 'FR', 'FC', 'BL', 'BR']],
  [118, ['FL', 'FR', 'BL', 'BR', 'FC']],
  [119, ['FL', 'FC', 'FR', 'BL', 'BR']],
  [120, ['FC', 'FL', 'FR', 'BL', 'BR']],
  [121, ['FL', 'FR', 'FC', 'LFE', 'BL', 'BR']],
  [122, ['FL', 'FR', 'BL', 'BR', 'FC', 'LFE']],
  [123, ['FL', 'FC', 'FR', 'BL', 'BR', 'LFE']],
  [124, ['FC', 'FL', 'FR', 'BL', 'BR', 'LFE']],
  [125, ['FL', 'FR', 'FC', 'LFE', 'BL', 'BR', 'BC']],
  [126, ['FL', 'FR', 'FC', 'LFE', 'BL', 'BR', 'FLC', 'FRC']],
  [128, ['FL', 'FR', 'FC', 'LFE', 'SL', 'SR', 'BL', 'BR']],
  [131, ['FL', 'FR', 'BC']],
  [132, ['FL', 'FR', 'BL', 'BR']],
  [133, ['FL', 'FR', 'LFE']],
]);

function storedSpeakers(
  { layout, channelMask, descriptions }: Aiff.ChannelLayout,
  channels: number,
): Speaker[] | undefined {
  if (layout === BY_DESCRIPTIONS) return descriptions.map(({ speaker }) => SPEAKERS[speaker - 1]);
  return layout === BY_MASK ? speakersOfMask(channelMask, channels) : LAYOUTS.get(layout);
}

/** The speakers that `CHAN` names. AIFF's own orders for more than two channels are not ones that writers keep to. */
export function aiffSpeakers(layout: Aiff.ChannelLayout | undefined, channels: number): SpeakerOrder {
  return toWavOrder(channels <= 2 ? usualSpeakers(channels) : layout && storedSpeakers(layout, channels), channels);
}
