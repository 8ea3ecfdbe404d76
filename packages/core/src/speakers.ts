/** The speakers that a channel can be meant for, in the order of the bits of WAV's channel mask. */
export const SPEAKERS = [
  'FL',
  'FR',
  'FC',
  'LFE',
  'BL',
  'BR',
  'FLC',
  'FRC',
  'BC',
  'SL',
  'SR',
  'TC',
  'TFL',
  'TFC',
  'TFR',
  'TBL',
  'TBC',
  'TBR',
] as const;

/** A speaker: front, back, side or top, and left, right or centre. `LFE` is the bass channel. */
export type Speaker = (typeof SPEAKERS)[number];

/** The speakers of a WAV channel mask, or undefined if it does not name one for each channel. */
export function speakersOfMask(mask: number, channels: number): Speaker[] | undefined {
  const speakers = SPEAKERS.filter((_speaker, bit) => (mask >>> bit) & 1);
  return speakers.length >= channels ? speakers.slice(0, channels) : undefined;
}

/** WAV's usual masks for 1 to 8 channels. */
const USUAL_MASKS = [0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];

/** The speakers that a file is taken to have if it names none. Undefined for more than 8 channels. */
export function usualSpeakers(channels: number): Speaker[] | undefined {
  return speakersOfMask(USUAL_MASKS[channels - 1] ?? 0, channels);
}
