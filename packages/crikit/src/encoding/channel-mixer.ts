import { createPcmSource, CrikitError, type PcmSource, type Speaker } from '@crikit/core';
import { usualSpeakers } from '@crikit/core/internal';

/** Some speakers, and how much of a missing one's sound each of them takes. */
type StandIn = readonly [speakers: readonly Speaker[], weight: number];

const DOWN_3_DB = Math.SQRT1_2;
const FRONT: readonly Speaker[] = ['FL', 'FR'];

/** Where a speaker's sound goes if the layout lacks it: to the first group that the layout has. The bass is dropped. */
const STAND_INS: Partial<Record<Speaker, readonly StandIn[]>> = {
  FC: [[FRONT, DOWN_3_DB]],
  FLC: [[['FL'], 1]],
  FRC: [[['FR'], 1]],
  BL: [
    [['SL'], 1],
    [['FL'], DOWN_3_DB],
  ],
  BR: [
    [['SR'], 1],
    [['FR'], DOWN_3_DB],
  ],
  SL: [
    [['BL'], 1],
    [['FL'], DOWN_3_DB],
  ],
  SR: [
    [['BR'], 1],
    [['FR'], DOWN_3_DB],
  ],
  BC: [
    [['BL', 'BR'], DOWN_3_DB],
    [FRONT, 0.5],
  ],
  TC: [[FRONT, 0.5]],
  TFL: [[['FL'], DOWN_3_DB]],
  TFC: [
    [['FC'], DOWN_3_DB],
    [FRONT, 0.5],
  ],
  TFR: [[['FR'], DOWN_3_DB]],
  TBL: [
    [['BL'], DOWN_3_DB],
    [['FL'], 0.5],
  ],
  TBC: [
    [['BL', 'BR'], 0.5],
    [FRONT, DOWN_3_DB / 2],
  ],
  TBR: [
    [['BR'], DOWN_3_DB],
    [['FR'], 0.5],
  ],
};

/** Sides and rears that come to share a speaker are 3 dB down, and keep their level where they only change names. */
const PARTNERS: Partial<Record<Speaker, Speaker>> = { BL: 'SL', BR: 'SR', SL: 'BL', SR: 'BR' };

function layoutOf(channels: number): readonly Speaker[] {
  const layout = usualSpeakers(channels);
  if (!layout)
    throw new CrikitError('argument', `cannot mix to or from ${channels} channels: only 1 to 8 have a known layout`);
  return layout;
}

/** For each output channel, the weight of each input channel. No row adds up to over 1, so nothing clips. */
function mixingMatrix(inputs: readonly Speaker[], to: number): number[][] {
  const outputs = to === 1 ? FRONT : layoutOf(to);
  if (inputs.length === 1) return outputs.map((_speaker, channel) => [channel < 2 ? 1 : 0]);
  const weight = (input: Speaker, output: Speaker): number => {
    if (outputs.includes(input)) return Number(input === output);
    const [group, share] = STAND_INS[input]?.find(([speakers]) => speakers.every((one) => outputs.includes(one))) ?? [
      [],
      0,
    ];
    if (!group.includes(output)) return 0;
    return PARTNERS[input] === output && inputs.includes(output) ? DOWN_3_DB : share;
  };
  const rows = outputs.map((output) => inputs.map((input) => weight(input, output)));
  // In mono the back centre is 6 dB below the front one, as in FFmpeg.
  const toMono = (left: number, at: number): number => (left + rows[1][at]) * (inputs[at] === 'BC' ? DOWN_3_DB : 1);
  const matrix = to === 1 ? [rows[0].map(toMono)] : rows;
  const loudest = Math.max(...matrix.map((row) => row.reduce((sum, value) => sum + value))) || 1;
  return matrix.map((row) => row.map((value) => value / loudest));
}

/**
 * Mixes up or down, by the speakers that the audio names or else by WAV's usual ones. Mono goes to both front speakers;
 * mixing down folds in the centre and rear and drops the bass.
 */
export function mixChannels(source: PcmSource, channels: number): PcmSource {
  const from = source.channels;
  if (channels === from) return source;
  const matrix = mixingMatrix(source.speakers ?? layoutOf(from), channels);
  return createPcmSource({ ...source, channels }, async function* (start, end) {
    for await (const chunk of source.chunks({ start, end, reuseBuffers: true })) {
      const mixed = new Int16Array((chunk.length / from) * channels);
      for (let read = 0, written = 0; read < chunk.length; read += from) {
        for (const row of matrix) {
          let sum = 0;
          for (let channel = 0; channel < from; channel++) sum += row[channel] * chunk[read + channel];
          mixed[written++] = Math.round(sum);
        }
      }
      yield mixed;
    }
  });
}
