import {
  type Audio,
  type ByteInput,
  createPcmSource,
  CrikitError,
  type LoopOptions,
  type Pcm,
  type RangeDecoder,
  readPcm,
  unrollLoop,
} from '@crikit/core';
import { A_BOOLEAN, borrowBuffer, checkedSource, checkOptions, returnBuffer } from '@crikit/core/internal';
import { type HcaFrames, type HcaOptions, locateFrames, warnOfJoinedFile } from './hca-frames.js';
import { FORMAT, type HcaHeader, versionName } from './hca-header.js';
import { checkKey } from './hca-key-check.js';
import { decodeInPieces, type HcaHelpers } from './hca-pieces.js';
import { RunDecoder, type State } from './hca-runs.js';
import { FRAME_SAMPLES } from './transform/workspace.js';

const WINDOW_FRAMES = 64;
const MAX_WARNINGS = 20;

/** The options for decoding an HCA. */
export interface HcaDecodeOptions extends HcaOptions {
  /** Multiplies the samples by the volume in the header, if it has one. By default they are left as they are coded. */
  applyVolume?: boolean;
  /** Threads that share the work. The samples are the same. @internal */
  hcaHelpers?: HcaHelpers;
}

function gainOf({ volume }: HcaHeader, { applyVolume }: HcaDecodeOptions): number {
  if (!applyVolume || volume === null) return 1;
  if (Number.isFinite(volume) && volume >= 0) return volume;
  throw new CrikitError('malformed', `volume is ${volume}, which cannot be applied`, { format: FORMAT });
}

function createDecoder(frames: HcaFrames, options: HcaDecodeOptions): RangeDecoder {
  const { header, count, bytes } = frames;
  const { numChannels: channels, numDelaySamples: delay } = header.format;
  const { lenFrame } = header.coding;
  const windowFrames = Math.min(WINDOW_FRAMES, count);
  const windowSamples = windowFrames * FRAME_SAMPLES;
  /** By window. Noise depends on all frames before it, so with noise a seek resumes from the last that is known. */
  const states: State[] = [];
  const hasNoise = header.coding.minResolution === 0;
  const gain = gainOf(header, options);
  const badFrames = new Set<number>();
  let table: Promise<Uint8Array> | undefined;

  function reportBadFrame(index: number, fault: string): void {
    const isNew = !badFrames.has(index);
    const where = { format: FORMAT, offset: header.bytes.length + index * lenFrame };
    if (badFrames.add(index).size === count)
      throw new CrikitError('malformed', `every frame is damaged: frame ${index} ${fault}`, where);
    if (!isNew || badFrames.size > MAX_WARNINGS) return;
    const reason = `frame ${index}, at sample ${Math.max(0, index * FRAME_SAMPLES - delay)}, ${fault} and is silenced`;
    options.onWarning?.(
      new CrikitError('malformed', reason, {
        ...where,
        hint: badFrames.size === MAX_WARNINGS ? 'Further ones are not reported.' : undefined,
      }),
    );
  }

  /** The part of some samples, which start with the frame `first`, that lies in a range. */
  function within(samples: Int16Array, first: number, start: number, end: number): Int16Array {
    const offset = first * FRAME_SAMPLES - delay;
    return samples.subarray(Math.max(0, start - offset) * channels, (end - offset) * channels);
  }

  async function* decodeHere(decoder: RunDecoder, start: number, end: number): AsyncGenerator<Int16Array, void> {
    const buffers = [windowFrames * lenFrame, 2 * windowSamples * channels].map(borrowBuffer);
    const scratch = new Uint8Array(buffers[0], 0, windowFrames * lenFrame);
    const samples = new Int16Array(buffers[1], 0, windowSamples * channels);
    async function decodeRun(before: State, first: number, length: number): Promise<State> {
      const stored = await bytes.read(first * lenFrame, length * lenFrame, scratch);
      const { state, faults } = decoder.decode(before, stored, samples);
      for (const { at, reason } of faults) reportBadFrame(first + at, reason);
      return state;
    }
    states[0] = decoder.fresh;
    let window = Math.min(Math.floor((start + delay) / windowSamples), hasNoise ? states.length - 1 : Infinity);
    // Without noise, only the frame before reaches into a window.
    let state = states.at(window) ?? (await decodeRun(decoder.fresh, window * windowFrames - 1, 1));
    for (; window * windowSamples < end + delay; window++) {
      state = await decodeRun(state, window * windowFrames, windowFrames);
      if (hasNoise) states[window + 1] = state;
      yield within(samples, window * windowFrames, start, end);
    }
    buffers.forEach(returnBuffer);
  }

  return async function* (start, end): AsyncGenerator<Int16Array, void> {
    const decoder = new RunDecoder(header, await (table ??= checkKey(frames, options)), gain);
    if (hasNoise || !options.hcaHelpers) return yield* decodeHere(decoder, start, end);
    const [from, to] = [Math.floor((start + delay) / FRAME_SAMPLES), Math.ceil((end + delay) / FRAME_SAMPLES)];
    for await (const { first, samples, faults } of decodeInPieces(frames, decoder, options.hcaHelpers, from, to)) {
      for (const { at, reason } of faults) reportBadFrame(at, reason);
      yield within(samples, first, start, end);
    }
  };
}

/**
 * Opens an HCA for decoding in chunks, with the encoder's delay removed. The facts need no key; a missing or wrong one
 * fails the first read, before it yields anything.
 */
export async function openHca(input: ByteInput, options: HcaDecodeOptions = {}): Promise<Audio> {
  checkOptions(options, { applyVolume: A_BOOLEAN });
  const source = checkedSource(input);
  const frames = await locateFrames(source, options);
  await warnOfJoinedFile(source, frames, 'is not decoded', options);
  const { version, format, coding, cipher, volume, loop: stated } = frames.header;
  // A cut-off file gets the length that vgmstream gives it, which is longer by any frames that its header could hold.
  const frameCount = Math.min(
    format.numFrames,
    frames.count + Math.floor(frames.header.bytes.length / coding.lenFrame),
  );
  const sampleCount = Math.max(0, frameCount * FRAME_SAMPLES - format.numDelaySamples - format.numPaddingSamples);
  const isInside = stated && stated.start >= 0 && stated.start < Math.min(stated.end, sampleCount);
  const loop = isInside ? { start: stated.start, end: Math.min(stated.end, sampleCount) } : null;
  return {
    ...createPcmSource(
      { channels: format.numChannels, sampleRate: format.sampleRate, sampleCount, loop },
      createDecoder(frames, options),
    ),
    kind: 'audio',
    format: FORMAT,
    cipher: cipher === 56 ? cipher : null,
    details: {
      version: versionName(version),
      cipherType: cipher,
      frameBytes: coding.lenFrame,
      bands: coding.numBands,
      ...(Number.isFinite(volume) && { volume }),
    },
  };
}

/** Decodes a whole HCA into memory. */
export async function decodeHca(input: ByteInput, options: HcaDecodeOptions & LoopOptions = {}): Promise<Pcm> {
  return readPcm(unrollLoop(await openHca(input, options), options));
}
