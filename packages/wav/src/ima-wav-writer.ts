import { encodeIma, type ImaRounding } from '@crikit/adpcm';
import {
  type ByteSink,
  checkEncodable,
  checkLimit,
  checkpoint,
  collectBytes,
  CrikitError,
  type Effort,
  type PcmInput,
  regroup,
  type TaskOptions,
} from '@crikit/core';
import { A_NUMBER, checkedPcm, checkOptions, oneOf, writeTo } from '@crikit/core/internal';
import { RiffWave } from '@crikit/parsers/riff_wave';
import { samplesInBlock, TURN_BYTES } from './ima-samples.js';
import { FORMAT } from './wav-chunks.js';
import { chunk, fields, wavHeader } from './wav-header.js';

/** The options for writing IMA ADPCM in a WAV. */
export interface ImaWavOptions extends TaskOptions {
  /** How hard to search. The default is `normal`. */
  effort?: Effort;
  /** The bytes in a block, a multiple of 4 for each channel. By default 256, 512 or 1,024 a channel, by sample rate. */
  blockSize?: number;
  /** The rounding that the decoder will use. The default is `standard`. */
  imaRounding?: ImaRounding;
}

function chooseBlockSize(channels: number, sampleRate: number, wanted: number | undefined): number {
  if (channels > 2) {
    throw new CrikitError('argument', `the channel count is ${channels}, and IMA WAV holds 1 or 2`, {
      format: FORMAT,
      hint: { code: 'mix-down', channels: 2 },
    });
  }
  const turn = TURN_BYTES * channels;
  const size = wanted ?? channels * (sampleRate <= 11025 ? 256 : sampleRate <= 22050 ? 512 : 1024);
  if (size > turn && size % turn === 0 && size <= 0xffff && samplesInBlock(size, channels) <= 0xffff) return size;
  throw new CrikitError(
    'argument',
    `the block size is ${size}, and must be a multiple of ${turn} from ${2 * turn} to ${channels === 1 ? 32768 : 65528}`,
    { format: FORMAT },
  );
}

/** Encodes audio as IMA ADPCM in a WAV, with its loop in a `smpl` chunk. The last block is only as long as it need be. */
export async function writeImaWav(input: PcmInput, sink: ByteSink, options: ImaWavOptions = {}): Promise<void> {
  checkOptions(options, { blockSize: A_NUMBER, imaRounding: oneOf('standard', 'multiply') });
  const pcm = checkedPcm(input);
  const { channels, sampleRate, sampleCount } = pcm;
  checkEncodable(pcm, FORMAT);
  checkLimit('the sample count', sampleCount, 0xffffffff, { format: FORMAT });
  const blockBytes = chooseBlockSize(channels, sampleRate, options.blockSize);
  const blockSamples = samplesInBlock(blockBytes, channels);
  const rest = sampleCount % blockSamples;
  const dataBytes =
    Math.floor(sampleCount / blockSamples) * blockBytes +
    (rest > 0 ? TURN_BYTES * channels * (1 + Math.ceil((rest - 1) / 8)) : 0);
  const bytesPerSecond = Math.round((sampleRate * blockBytes) / blockSamples);
  const format = fields(
    [2, RiffWave.Codec.IMA_ADPCM],
    [2, channels],
    [4, sampleRate],
    [4, bytesPerSecond],
    [2, blockBytes],
    [2, 4],
    [2, 2],
    [2, blockSamples],
  );
  await writeTo(sink, wavHeader(pcm, [chunk('fmt ', format), chunk('fact', fields([4, sampleCount]))], dataBytes));

  let done = 0;
  for await (const samples of regroup(pcm.chunks({ reuseBuffers: true }), blockSamples * channels)) {
    const states = Array.from(samples.subarray(0, channels), (sample) => ({ sample, stepIndex: 0 }));
    const settings = {
      states,
      interleave: TURN_BYTES,
      effort: options.effort,
      rounding: options.imaRounding,
      picksStartingStep: true,
    };
    const { bytes, startingStates } = encodeIma(samples.subarray(channels), settings);
    for (const { sample, stepIndex } of startingStates)
      await writeTo(sink, fields([2, sample & 0xffff], [2, stepIndex]));
    await writeTo(sink, bytes);
    // Mono has no turns to fill, but readers expect whole ones.
    await writeTo(sink, new Uint8Array(-bytes.length & (TURN_BYTES - 1)));
    await checkpoint(options, (done += blockSamples) / sampleCount);
  }
}

/** The bytes of an IMA ADPCM WAV of some audio. */
export function encodeImaWav(input: PcmInput, options: ImaWavOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  return collectBytes((sink) => writeImaWav(input, sink, options));
}
