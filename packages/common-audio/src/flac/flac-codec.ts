import { CrikitError } from '@crikit/core';
import type { Codec } from '../packets/packet-stream.js';
import { sameOrder } from '../speaker-order.js';
import { standAlone } from './frame-header.js';
import type { StreamInfo } from './stream-info.js';

/** The library splits a longer frame, and then cannot decode it. */
const MAX_FRAME_BYTES = 65535 * 8;

/** Decodes FLAC frames with libFLAC. */
export function flacCodec(info: StreamInfo, format: string): Codec {
  const { channels, bitsPerSample } = info;
  // The library divides by the largest sample. That is undone, and then the low bits are dropped, as for WAV.
  const step = 2 ** (16 - bitsPerSample);
  return {
    order: sameOrder(channels),
    warmUp: 0,
    scale: (2 ** (bitsPerSample - 1) - 1) * step,
    bias: step < 1 ? step / 2 : 0.5,
    async openDecoder() {
      const { FLACDecoder } = await import('@wasm-audio-decoders/flac');
      const decoder = new FLACDecoder();
      await decoder.ready;
      return {
        decode(frames) {
          if (frames.every(({ length }) => length <= MAX_FRAME_BYTES))
            return decoder.decodeFrames(frames.map((frame) => standAlone(frame, info)));
          const reason = `FLAC frames of more than ${MAX_FRAME_BYTES} bytes are not supported`;
          throw new CrikitError('unsupported', reason, { format, hint: 'Convert it to WAV first.' });
        },
        free: () => decoder.free(),
      };
    },
  };
}
