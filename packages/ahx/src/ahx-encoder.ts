import { type AdxKeyInput, parseAdxKey } from '@crikit/adx-crypto';
import { describeAdxKey } from '@crikit/adx-crypto/internal';
import {
  type ByteSink,
  checkEncodable,
  checkLimit,
  checkpoint,
  collectBytes,
  CrikitError,
  latin1,
  LIMITS,
  type PcmInput,
  type PcmSource,
  readSamples,
  regroup,
  type TaskOptions,
  viewOf,
} from '@crikit/core';
import { A_NUMBER, checkedPcm, checkOptions, oneOf, writeTo } from '@crikit/core/internal';
import { applyMask, maskOf, readShape } from './ahx-frame.js';
import { allocate } from './encoder/allocation.js';
import { FilterBank } from './encoder/filter-bank.js';
import { frameBytes } from './encoder/frame-writer.js';
import { FIXED_BITS, FORMAT, FRAME_SAMPLES, FULL_FRAME_BYTES } from './layer-2.js';
import { DROPPED_SAMPLES } from './player-rules.js';

/** The options of the AHX encoder. */
export interface AhxEncodeOptions extends TaskOptions {
  /** Kilobits a second, at most. The default is 96 at 22,050 Hz, and in proportion at other rates. */
  bitRate?: number;
  /** 0x11 (the default), or 0x10 for the Dreamcast. */
  type?: 0x10 | 0x11;
  /** Encrypts with cipher 8 under this key. */
  key?: AdxKeyInput;
}

const AUDIO_OFFSET = 0x24;
const FOOTER = '\x80\x01\0\x0cAHXE(c)CRI\0\0';
const SMALLEST_FRAME_BYTES = 48;
/** Bytes that quiet frames leave unspent go to later ones, up to this many frames' worth. */
const RESERVOIR_FRAMES = 4;

function frameBudget(sampleRate: number, bitRate = (96 * sampleRate) / 22050): number {
  const bytesPerKilobit = (125 * FRAME_SAMPLES) / sampleRate;
  const [lowest, highest] = [SMALLEST_FRAME_BYTES, FULL_FRAME_BYTES + 1].map((bytes) => bytes / bytesPerKilobit);
  if (bitRate >= lowest && bitRate <= highest) return bitRate * bytesPerKilobit;
  const reason = `the bit rate is ${bitRate} kbit/s, and at ${sampleRate} Hz must be from ${Math.ceil(lowest)} to ${Math.floor(highest)}`;
  throw new CrikitError('argument', reason, { format: FORMAT });
}

function headerBytes(sampleRate: number, sampleCount: number, { type = 0x11, key }: AhxEncodeOptions): Uint8Array {
  const bytes = new Uint8Array(AUDIO_OFFSET);
  bytes.set([0x80, 0, 0, AUDIO_OFFSET - 4, type, 0, 0, 1]);
  viewOf(bytes).setUint32(8, sampleRate);
  viewOf(bytes).setUint32(12, sampleCount);
  bytes.set([6, key === undefined ? 0 : 8], 18);
  bytes.set(latin1('(c)CRI'), AUDIO_OFFSET - 6);
  return bytes;
}

/** The audio from its second sample on, and then the silence that pushes its tail through the filter bank. */
async function* flushed(pcm: PcmSource): AsyncGenerator<Int16Array> {
  yield* pcm.chunks({ start: 1, reuseBuffers: true });
  yield new Int16Array(1 + DROPPED_SAMPLES);
}

/**
 * Encodes mono audio as AHX, timed for CRI's player, which drops the first 480 samples and then gives exactly the
 * audio. Other decoders, crikit's too, drop nothing, so they give it 480 samples late and without its last 480.
 */
export async function writeAhx(input: PcmInput, sink: ByteSink, options: AhxEncodeOptions = {}): Promise<void> {
  checkOptions(options, { bitRate: A_NUMBER, type: oneOf(0x10, 0x11) });
  const pcm = checkedPcm(input);
  checkEncodable(pcm, FORMAT);
  checkLimit('the channel count', pcm.channels, 1, { format: FORMAT, hint: { code: 'mix-down', channels: 1 } });
  checkLimit('the sample rate', pcm.sampleRate, LIMITS.sampleRate, { format: FORMAT });
  checkLimit('the sample count', pcm.sampleCount, 0xffffffff, { format: FORMAT });
  const budget = frameBudget(pcm.sampleRate, options.bitRate);
  const key = options.key === undefined ? null : parseAdxKey(options.key, 8);
  if (pcm.loop)
    options.onWarning?.(
      new CrikitError('unsupported', 'the format has no place for a loop, so the loop is dropped', {
        format: FORMAT,
        hint: { code: 'drop-loop' },
      }),
    );

  if (typeof options.key === 'string') options.onNote?.(describeAdxKey(options.key, 8));
  const { sampleCount } = pcm;
  // Starting one sample in turns the filters' delay of 481 into the 480 that the player drops.
  const bank = new FilterBank((await readSamples(pcm, 0, 1))[0]);
  await writeTo(sink, headerBytes(pcm.sampleRate, sampleCount, options));

  let [spare, done] = [0, 0];
  for await (const samples of regroup(flushed(pcm), FRAME_SAMPLES)) {
    const bands = bank.split(samples);
    const allowed = Math.min(FULL_FRAME_BYTES, Math.floor(budget + spare / RESERVOIR_FRAMES));
    const frame = frameBytes(bands, allocate(bands, 8 * allowed - FIXED_BITS));
    spare = Math.min(spare + budget - frame.length, RESERVOIR_FRAMES * budget);
    if (key) {
      const shape = readShape(frame, 0);
      applyMask(frame, shape, maskOf(shape, key));
    }
    await writeTo(sink, frame);
    await checkpoint(options, (done += FRAME_SAMPLES) / sampleCount);
  }
  await writeTo(sink, latin1(FOOTER));
}

/** The bytes of an AHX of some mono audio. */
export function encodeAhx(input: PcmInput, options: AhxEncodeOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  return collectBytes((sink) => writeAhx(input, sink, options));
}
