import { createPcmSource, CrikitError, type PcmSource } from '@crikit/core';

type Speaker = 'left' | 'right' | 'centre' | 'bass' | 'rearLeft' | 'rearRight' | 'rear' | 'sideLeft' | 'sideRight';

/** WAV's usual speakers for each channel count from 2 on. */
const LAYOUTS: readonly (readonly Speaker[])[] = [
  ['left', 'right'],
  ['left', 'right', 'centre'],
  ['left', 'right', 'rearLeft', 'rearRight'],
  ['left', 'right', 'centre', 'rearLeft', 'rearRight'],
  ['left', 'right', 'centre', 'bass', 'rearLeft', 'rearRight'],
  ['left', 'right', 'centre', 'bass', 'rear', 'sideLeft', 'sideRight'],
  ['left', 'right', 'centre', 'bass', 'rearLeft', 'rearRight', 'sideLeft', 'sideRight'],
];

/** Where a speaker's sound goes, 3 dB down, if the layout lacks it: the first group that the layout has. */
const STAND_INS: Partial<Record<Speaker, Speaker[][]>> = {
  centre: [['left', 'right']],
  rearLeft: [['sideLeft'], ['left']],
  rearRight: [['sideRight'], ['right']],
  sideLeft: [['rearLeft'], ['left']],
  sideRight: [['rearRight'], ['right']],
  rear: [
    ['rearLeft', 'rearRight'],
    ['left', 'right'],
  ],
};

function layoutOf(channels: number): readonly Speaker[] {
  const layout = Number.isInteger(channels) && channels >= 2 ? LAYOUTS.at(channels - 2) : undefined;
  if (!layout)
    throw new CrikitError('argument', `cannot mix to or from ${channels} channels: only 1 to 8 have a known layout`);
  return layout;
}

/** For each output channel, the weight of each input channel. No row adds up to over 1, so nothing clips. */
function mixingMatrix(from: number, to: number): number[][] {
  if (to === 1) {
    const [left, right] = mixingMatrix(from, 2);
    return [left.map((weight, channel) => (weight + right[channel]) / 2)];
  }
  const outputs = layoutOf(to);
  if (from === 1) return outputs.map((_speaker, channel) => [channel < 2 ? 1 : 0]);
  const weight = (input: Speaker, output: Speaker): number => {
    if (outputs.includes(input)) return Number(input === output);
    const group = STAND_INS[input]?.find((speakers) => speakers.every((speaker) => outputs.includes(speaker)));
    return group?.includes(output) ? Math.SQRT1_2 : 0;
  };
  const matrix = outputs.map((output) => layoutOf(from).map((input) => weight(input, output)));
  const loudest = Math.max(...matrix.map((row) => row.reduce((sum, value) => sum + value)));
  return matrix.map((row) => row.map((value) => value / loudest));
}

/** Mixes up or down. Mono goes to both front speakers; mixing down folds in the centre and rear and drops the bass. */
export function mixChannels(source: PcmSource, channels: number): PcmSource {
  const from = source.channels;
  if (channels === from) return source;
  const matrix = mixingMatrix(from, channels);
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
