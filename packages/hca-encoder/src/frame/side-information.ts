// What a frame says before its values: each channel's scale factors, and the intensities of a right channel.
import { BANDS, type Channel, TRANSFORMS } from '@crikit/hca/internal';
import type { BitWriter } from '../bit-writer.js';
import type { Frame } from './frame.js';

const WIDTH_BITS = 3;
const FACTOR_BITS = 6;
const INTENSITY_BITS = 4;
const INTENSITY_WIDTH_BITS = 2;

/** By the width that they need, how many differences a series has. */
const needs = new Int32Array(8);

/** The width of differences that makes a series of numbers of `fullBits` shortest, and its length then. */
function cheapestWidth(series: Uint8Array, fullBits: number): { width: number; bits: number } {
  needs.fill(0);
  for (let at = 1; at < series.length; at++) needs[33 - Math.clz32(Math.abs(series[at] - series[at - 1]))]++;
  let best = { width: fullBits, bits: fullBits * series.length };
  for (let width = 1, escapes = series.length - 1; width < fullBits; width++) {
    escapes -= needs[width];
    const bits = width * (series.length - 1) + fullBits * (1 + escapes);
    if (bits < best.bits) best = { width, bits };
  }
  return best;
}

/** Writes all but the first number of a series. The highest code says that a number follows in full. */
function writeDifferences(writer: BitWriter, series: Uint8Array, width: number, fullBits: number): void {
  const escape = (1 << width) - 1;
  for (let at = 1; at < series.length; at++) {
    const code = series[at] - series[at - 1] + (escape >> 1);
    const isInFull = width === fullBits || code < 0 || code >= escape;
    if (width < fullBits) writer.write(width, isInFull ? escape : code);
    if (isInFull) writer.write(fullBits, series[at]);
  }
}

const isVersion3 = ({ header }: Frame): boolean => header.version >= 0x0300;

/** The scale factors that are coded as a series. Before version 3, those of the groups follow it in full. */
function seriesOf(frame: Frame, index: number): Uint8Array {
  const { codedBands, groupCount } = frame.channels[index];
  const length = codedBands + (isVersion3(frame) ? groupCount : 0);
  return frame.coder.workspace.factors.subarray(index * BANDS, index * BANDS + length);
}

const isSilent = (series: Uint8Array): boolean => series.every((factor) => factor === 0);

function intensityBits(frame: Frame, { role, intensities }: Channel): number {
  if (role !== 'right') return 0;
  if (!isVersion3(frame)) return TRANSFORMS * INTENSITY_BITS;
  return INTENSITY_WIDTH_BITS + cheapestWidth(intensities, INTENSITY_BITS).bits;
}

/** The bits of all but the scale factors of the coded bands. In version 3 this is a guess, on the high side. */
export function overheadBits(frame: Frame): number {
  return frame.channels.reduce(
    (sum, channel) => sum + WIDTH_BITS + FACTOR_BITS * channel.groupCount + intensityBits(frame, channel),
    0,
  );
}

/** The bits that {@link writeSideInformation} would write. */
export function sideBits(frame: Frame): number {
  return frame.channels.reduce((sum, channel, index) => {
    const series = seriesOf(frame, index);
    const seriesBits = isSilent(series) ? 0 : cheapestWidth(series, FACTOR_BITS).bits;
    const groupBits = FACTOR_BITS * (channel.codedBands + channel.groupCount - series.length);
    return sum + WIDTH_BITS + seriesBits + groupBits + intensityBits(frame, channel);
  }, 0);
}

export function writeSideInformation(frame: Frame, writer: BitWriter): void {
  const { factors } = frame.coder.workspace;
  frame.channels.forEach(({ role, codedBands, groupCount, intensities }, index) => {
    const series = seriesOf(frame, index);
    const width = isSilent(series) ? 0 : cheapestWidth(series, FACTOR_BITS).width;
    writer.write(WIDTH_BITS, width);
    if (width > 0) {
      writer.write(FACTOR_BITS, series[0]);
      writeDifferences(writer, series, width, FACTOR_BITS);
    }
    for (let at = series.length; at < codedBands + groupCount; at++)
      writer.write(FACTOR_BITS, factors[index * BANDS + at]);
    if (role !== 'right') return;

    const intensityWidth = isVersion3(frame) ? cheapestWidth(intensities, INTENSITY_BITS).width : INTENSITY_BITS;
    writer.write(INTENSITY_BITS, intensities[0]);
    if (isVersion3(frame)) writer.write(INTENSITY_WIDTH_BITS, intensityWidth - 1);
    writeDifferences(writer, intensities, intensityWidth, INTENSITY_BITS);
  });
}
