import type { HcaSettings } from '@crikit/hca';
import { BANDS, FRAME_SAMPLES } from '@crikit/hca/internal';

/** CRI's five bit rates. */
export type HcaQuality = 'highest' | 'high' | 'middle' | 'low' | 'lowest';

/** How many times smaller than 16-bit samples each preset is: in mono, and with more channels. */
const RATIOS: Record<HcaQuality, [number, number]> = {
  highest: [4, 4],
  high: [6, 6],
  middle: [8, 8],
  low: [10, 12],
  lowest: [12, 16],
};
export const QUALITIES = Object.keys(RATIOS) as HcaQuality[];

/** At this ratio a channel just has the bits for all its bands. A pair that shares half of them has at the second. */
const FULL_RATIO = 6;
const FULL_JOINT_RATIO = 8;
const MAX_GROUPS = 8;
/** The code for the usual speakers of 1 to 8 channels. */
const CHANNEL_CONFIGS = [1, 0, 4, 0, 1, 3, 7, 3];

const ratioOf = (quality: HcaQuality, channels: number): number => RATIOS[quality][channels === 1 ? 0 : 1];

type Rate = Pick<HcaSettings, 'frameBytes' | 'bands' | 'baseBands' | 'stereoBands' | 'bandsPerGroup'>;

/** The frame size and the bands that CRI's encoder takes for a preset. */
export function presetRate(quality: HcaQuality, channels: number): Rate {
  const ratio = ratioOf(quality, channels);
  const isJoint = channels > 1 && ratio > FULL_RATIO;
  const coded = Math.min(BANDS, Math.round((BANDS * (isJoint ? FULL_JOINT_RATIO : FULL_RATIO)) / ratio));
  const stereoBands = isJoint ? coded >> 1 : 0;
  return {
    frameBytes: Math.floor((2 * FRAME_SAMPLES * channels) / ratio),
    bands: BANDS,
    baseBands: coded - stereoBands,
    stereoBands,
    bandsPerGroup: Math.ceil((BANDS - coded) / MAX_GROUPS),
  };
}

/** The preset whose bytes for each channel are nearest to those of some settings. */
export function nearestQuality({ frameBytes, channels }: HcaSettings): HcaQuality {
  const distance = (quality: HcaQuality): number => Math.abs(presetRate(quality, channels).frameBytes - frameBytes);
  return QUALITIES.reduce((best, quality) => (distance(quality) < distance(best) ? quality : best));
}

/** One track of the usual speakers. */
export function usualChannels(channels: number): Pick<HcaSettings, 'channels' | 'tracks' | 'channelConfig'> {
  return { channels, tracks: 1, channelConfig: CHANNEL_CONFIGS[channels - 1] };
}

/** The header of a version as CRI's encoder writes it. */
export function usualForm(
  version: string,
): Pick<HcaSettings, 'version' | 'fillsNoise' | 'usesHearingThreshold' | 'chunks'> {
  return {
    version,
    fillsNoise: version === '3.0',
    usesHearingThreshold: false,
    chunks: version.startsWith('1.') ? ['dec', 'ath', 'ciph', 'pad'] : ['ciph', 'pad'],
  };
}
