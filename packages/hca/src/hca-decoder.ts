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
import { FrameDecoder } from './hca-frame-decoder.js';
import { type HcaFrames, type HcaOptions, isIntact, locateFrames, warnOfJoinedFile } from './hca-frames.js';
import { FORMAT, type HcaHeader, versionName } from './hca-header.js';
import { checkKey } from './hca-key-check.js';
import { sharedTransformer } from './transform/transformer.js';
import { FRAME_SAMPLES, OVERLAP_VALUES } from './transform/workspace.js';

const WINDOW_FRAMES = 64;
const MAX_WARNINGS = 20;

/** The options for decoding an HCA. */
export interface HcaDecodeOptions extends HcaOptions {
  /** Multiplies the samples by the volume in the header, if it has one. By default they are left as they are coded. */
  applyVolume?: boolean;
}

/** All that decoding carries from one frame to the next. */
interface State {
  random: number;
  overlaps: Float32Array;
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
  const fresh: State = { random: 1, overlaps: new Float32Array(channels * OVERLAP_VALUES) };
  /** By window. Noise depends on all frames before it, so with noise a seek resumes from the last that is known. */
  const states = [fresh];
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

  function decodeFrames(
    decoder: FrameDecoder,
    state: State,
    first: number,
    stored: Uint8Array,
    samples: Int16Array,
  ): State {
    const { workspace } = sharedTransformer();
    const frameSamples = workspace.samples.subarray(0, FRAME_SAMPLES * channels);
    workspace.overlaps.set(state.overlaps);
    decoder.random = state.random;
    for (let at = 0; at * lenFrame < stored.length; at++) {
      const frame = stored.subarray(at * lenFrame, (at + 1) * lenFrame);
      const fault = !isIntact(frame) ? 'has a bad checksum' : decoder.unpack(frame) === null ? 'makes no sense' : null;
      if (fault) decoder.finishWithSilence();
      else decoder.finish(gain);
      samples.set(frameSamples, at * frameSamples.length);
      if (fault) reportBadFrame(first + at, fault);
    }
    samples.fill(0, (stored.length / lenFrame) * frameSamples.length);
    return { random: decoder.random, overlaps: workspace.overlaps.slice(0, channels * OVERLAP_VALUES) };
  }

  return async function* (start, end) {
    const decoder = new FrameDecoder(header, await (table ??= checkKey(frames, options)), sharedTransformer());
    const buffers = [windowFrames * lenFrame, 2 * windowSamples * channels].map(borrowBuffer);
    const scratch = new Uint8Array(buffers[0], 0, windowFrames * lenFrame);
    const samples = new Int16Array(buffers[1], 0, windowSamples * channels);
    let window = Math.min(Math.floor((start + delay) / windowSamples), hasNoise ? states.length - 1 : Infinity);
    let state = states.at(window);
    if (!state) {
      // Without noise, only the frame before reaches into a window.
      const before = window * windowFrames - 1;
      state = decodeFrames(decoder, fresh, before, await bytes.read(before * lenFrame, lenFrame), samples);
    }
    for (; window * windowSamples < end + delay; window++) {
      const stored = await bytes.read(window * scratch.length, scratch.length, scratch);
      state = decodeFrames(decoder, state, window * windowFrames, stored, samples);
      if (hasNoise) states[window + 1] = state;
      const first = window * windowSamples - delay;
      yield samples.subarray(Math.max(0, start - first) * channels, (end - first) * channels);
    }
    buffers.forEach(returnBuffer);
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
