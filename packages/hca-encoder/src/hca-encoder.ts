import { type ByteSink, checkpoint, collectBytes, copyBytes, type PcmInput } from '@crikit/core';
import { A_FUNCTION, AN_OBJECT, checkedPcm, checkOptions, writeTo } from '@crikit/core/internal';
import type { HcaSettings } from '@crikit/hca';
import { parseHeader } from '@crikit/hca/internal';
import { checkFrameSize } from './frame/frame.js';
import { headerBytes, smallestHeaderBytes } from './hca-header-writer.js';
import { layOut } from './hca-layout.js';
import { chooseSettings, type HcaEncodeOptions, storingTable } from './hca-settings.js';
import { paddedAudio } from './padded-audio.js';
import { cutIntoPieces, type OffloadedResult, runOffloadedWork } from './pieces.js';

/** Frames of one channel in a piece: enough that sending it costs little, and few enough that cancelling is prompt. */
const PIECE_FRAMES = { fast: 512, normal: 256, best: 64 };
const PIECES_IN_FLIGHT = 4;

/**
 * Encodes audio as HCA, a piece at a time. The same input and options always give the same bytes, and they decode to
 * exactly the input's length and loop.
 *
 * @returns The settings that were used.
 */
export async function writeHca(input: PcmInput, sink: ByteSink, options: HcaEncodeOptions = {}): Promise<HcaSettings> {
  checkOptions(options, { like: AN_OBJECT, offload: A_FUNCTION });
  const pcm = checkedPcm(input);
  const settings = chooseSettings(pcm, options);
  const { channels, frameBytes } = settings;
  const layout = layOut(pcm, frameBytes, smallestHeaderBytes(pcm, settings));
  const header = headerBytes(pcm, settings, layout);
  checkFrameSize(parseHeader(header));
  const { effort = 'normal', piecesInFlight = PIECES_IN_FLIGHT } = options;
  const cipher = storingTable(settings, options);
  await checkpoint(options, 0);
  await writeTo(sink, header);

  const pieceFrames = Math.min(Math.ceil(PIECE_FRAMES[effort] / channels), layout.frameCount);
  const offload = pieceFrames < layout.frameCount ? options.offload : undefined;
  const cutting = {
    channels,
    frameBytes,
    pieceFrames,
    depth: offload ? piecesInFlight : 1,
    isShared: Boolean(offload),
  };
  const pending: Promise<OffloadedResult>[] = [];
  let written = 0;
  async function writeAllBut(count: number): Promise<void> {
    for (const result of pending.splice(0, Math.max(0, pending.length - count))) {
      const { bytes } = await result;
      // Many sinks, such as a browser's, refuse shared memory.
      await writeTo(sink, offload ? copyBytes(bytes) : bytes);
      await checkpoint(options, (written += bytes.length) / (layout.frameCount * frameBytes));
    }
  }

  for await (const piece of cutIntoPieces(paddedAudio(pcm, layout), cutting)) {
    const work = { format: 'hca', header, effort, cipher, ...piece } as const;
    const result = Promise.resolve(offload ? offload(work) : runOffloadedWork(work));
    // A piece may fail before its turn, or after the encoding has stopped. Neither is an unhandled rejection.
    result.catch(() => undefined);
    pending.push(result);
    await writeAllBut(cutting.depth - 1);
  }
  await writeAllBut(0);
  return { ...settings, headerBytes: layout.loop ? null : layout.headerBytes };
}

/** The bytes of an HCA of some audio. */
export function encodeHca(input: PcmInput, options: HcaEncodeOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  return collectBytes((sink) => writeHca(input, sink, options));
}
