import { decodeIma, type ImaRounding } from '@crikit/adpcm';
import { CrikitError, readWithSchema, type ReportOptions } from '@crikit/core';
import { RiffWave } from '@crikit/parsers/riff_wave';
import type { WavSamples } from './pcm-samples.js';
import { FORMAT, type WavChunks } from './wav-chunks.js';

/** A channel's share of a block's header, and of each turn of codes after it. */
export const TURN_BYTES = 4;
const MAX_STEP_INDEX = 88;
const WINDOW_BYTES = 1 << 17;

/** The samples a channel in a block of this size: the one in its header, and those of its whole turns. */
export function samplesInBlock(blockBytes: number, channels: number): number {
  const codeBytes = blockBytes - TURN_BYTES * channels;
  if (codeBytes < 0) return 0;
  return 1 + (channels === 1 ? 2 * codeBytes : 2 * TURN_BYTES * Math.floor(codeBytes / (TURN_BYTES * channels)));
}

/** Opens the samples of a WAV that holds IMA ADPCM. */
export function openImaSamples(chunks: WavChunks, options: ReportOptions & { imaRounding?: ImaRounding }): WavSamples {
  const { format, formatOffset, data, dataOffset, fact } = chunks;
  const { numChannels: channels, lenBlock: blockBytes, bitsPerSample = 4 } = format;
  if (bitsPerSample !== 4) {
    throw new CrikitError(
      'unsupported',
      `bits_per_sample is ${bitsPerSample}, and only IMA ADPCM with 4 is supported`,
      { format: FORMAT, offset: formatOffset + 14 },
    );
  }
  const capacity = samplesInBlock(blockBytes, channels);
  if (capacity === 0) {
    throw new CrikitError('malformed', `len_block is ${blockBytes}, too small for ${channels} channels`, {
      format: FORMAT,
      offset: formatOffset + 12,
    });
  }
  const blockSamples = Math.min(capacity, format.samplesPerBlock || capacity);
  const held =
    Math.floor(data.size / blockBytes) * blockSamples +
    Math.min(blockSamples, samplesInBlock(data.size % blockBytes, channels));
  // `fact` only says where the last block's padding starts. Writers get it wrong by any amount, in both directions.
  const stated = fact?.numSamples ?? held;
  const sampleCount = stated <= held && stated > held - blockSamples ? stated : held;
  let hasWarned = false;

  function decodeBlock(block: Uint8Array, offset: number, samples: Int16Array): void {
    const states = readWithSchema(block, { format: FORMAT, offset }, (stream) =>
      Array.from({ length: channels }, () => {
        const { firstSample, stepIndex } = new RiffWave.ImaBlockHeader(stream);
        return { sample: firstSample, stepIndex };
      }),
    );
    const bad = states.findIndex(({ stepIndex }) => stepIndex > MAX_STEP_INDEX);
    if (bad < 0) {
      for (let channel = 0; channel < channels; channel++) samples[channel] = states[channel].sample;
      decodeIma(
        block.subarray(TURN_BYTES * channels),
        { states, interleave: TURN_BYTES, rounding: options.imaRounding },
        samples.subarray(channels),
      );
      return;
    }
    const reason = `step_index is ${states[bad].stepIndex}, but must be at most ${MAX_STEP_INDEX}`;
    const where = { format: FORMAT, offset: offset + TURN_BYTES * bad + 2 };
    if (offset === dataOffset) throw new CrikitError('malformed', reason, where);
    if (!hasWarned) options.onWarning?.(new CrikitError('malformed', `${reason}; every such block is silenced`, where));
    hasWarned = true;
    samples.fill(0, 0, blockSamples * channels);
  }

  return {
    sampleCount,
    details: { codec: 'ima_adpcm', bitsPerSample, blockBytes },
    async *decode(start, end) {
      const windowBlocks = Math.min(Math.ceil(WINDOW_BYTES / blockBytes), Math.ceil(data.size / blockBytes));
      const scratch = new Uint8Array(windowBlocks * blockBytes);
      const samples = new Int16Array(windowBlocks * capacity * channels);
      for (let block = Math.floor(start / blockSamples); block * blockSamples < end; block += windowBlocks) {
        const bytes = await data.read(block * blockBytes, scratch.length, scratch);
        const first = block * blockSamples;
        const count = Math.min(windowBlocks, Math.ceil((end - first) / blockSamples));
        for (let at = 0; at < count; at++) {
          const offset = at * blockBytes;
          decodeBlock(
            bytes.subarray(offset, offset + blockBytes),
            dataOffset + block * blockBytes + offset,
            samples.subarray(at * blockSamples * channels),
          );
        }
        yield samples.subarray(
          Math.max(0, start - first) * channels,
          Math.min(end - first, count * blockSamples) * channels,
        );
      }
    },
  };
}
