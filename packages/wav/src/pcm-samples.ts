import { type ByteSource, CrikitError, hex, type JsonObject, type RangeDecoder, readWindows } from '@crikit/core';
import { RiffWave } from '@crikit/parsers/riff_wave';
import { readerFor, readStoredSamples, type SampleReader } from './stored-samples.js';
import { FORMAT, type WavChunks } from './wav-chunks.js';

/** How to get at the samples of one of WAV's codecs. */
export interface WavSamples {
  sampleCount: number;
  details: JsonObject;
  decode: RangeDecoder;
}

/** The bytes that one sample takes. The block size knows of padding that the bit depth does not, but may be junk. */
function sampleBytesOf({ lenBlock, numChannels, bitsPerSample = 0 }: RiffWave.Format): number {
  const needed = Math.max(1, Math.ceil(bitsPerSample / 8));
  const stated = lenBlock / numChannels;
  return Number.isInteger(stated) && stated >= needed && stated <= 8 ? stated : needed;
}

/** 24 bits in four bytes belong at the top, but ALSA and some libraries put them at the bottom. Only the samples tell. */
async function isPaddedAtTop(data: ByteSource): Promise<boolean> {
  for await (const window of readWindows(data)) {
    let usesLowByte = false;
    for (let at = 0; at + 3 < window.length; at += 4) {
      const sign = window[at + 2] < 0x80 ? 0 : 0xff;
      if (window[at + 3] !== 0 && window[at + 3] !== sign) return false;
      usesLowByte ||= window[at] !== 0;
    }
    if (usesLowByte) return true;
  }
  return false;
}

/** Opens the samples of a WAV whose codec stores each one by itself. */
export function openPcmSamples({ format, formatOffset, data, isBigEndian }: WavChunks, codec: number): WavSamples {
  const channels = format.numChannels;
  const bytes = sampleBytesOf(format);
  const name = RiffWave.Codec[codec]?.toLowerCase();
  const readSample = readerFor(codec, bytes, !isBigEndian);
  if (!readSample) {
    const reason = `codec is ${hex(codec, 4)}${name ? ` (${name})` : ''} with ${format.bitsPerSample ?? 0} bits a sample, which is not supported`;
    const hint = 'Convert it first: ffmpeg -i INPUT OUTPUT.wav';
    throw new CrikitError('unsupported', reason, { format: FORMAT, offset: formatOffset, hint });
  }
  const isNative = codec === RiffWave.Codec.PCM && bytes === 2 && !isBigEndian;
  const hasSpareByte =
    codec === RiffWave.Codec.PCM && bytes === 4 && (format.validBits ?? format.bitsPerSample) === 24 && !isBigEndian;
  let paddedAtTop: boolean | undefined;

  return {
    sampleCount: Math.floor(data.size / (bytes * channels)),
    details: { codec: name, bitsPerSample: format.bitsPerSample },
    async *decode(start, end) {
      paddedAtTop ??= hasSpareByte && (await isPaddedAtTop(data));
      const read: SampleReader = paddedAtTop ? (view, at) => view.getInt16(at + 1, true) : readSample;
      yield* readStoredSamples({ data, channels, bytes, read, isNative }, start, end);
    },
  };
}
