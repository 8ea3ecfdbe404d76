import {
  type ByteSource,
  CrikitError,
  hex,
  type JsonObject,
  type RangeDecoder,
  readWindows,
  viewOf,
} from '@crikit/core';
import { RiffWave } from '@crikit/parsers/riff_wave';
import { FORMAT, type WavChunks } from './wav-chunks.js';

/** How to get at the samples of one of WAV's codecs. */
export interface WavSamples {
  sampleCount: number;
  details: JsonObject;
  decode: RangeDecoder;
}

/** Reads one sample as 16 bits. */
type SampleReader = (view: DataView, offset: number) => number;

const WINDOW_VALUES = 1 << 17;

function expandMuLaw(byte: number): number {
  const magnitude = ((((~byte & 15) << 3) + 0x84) << ((~byte >> 4) & 7)) - 0x84;
  return byte & 0x80 ? magnitude : -magnitude;
}

function expandALaw(byte: number): number {
  const segment = ((byte ^ 0x55) >> 4) & 7;
  const mantissa = (((byte ^ 0x55) & 15) << 4) + 8;
  const magnitude = segment === 0 ? mantissa : (mantissa + 0x100) << (segment - 1);
  return byte & 0x80 ? magnitude : -magnitude;
}

function fromFloat(value: number): number {
  return Math.max(-32768, Math.min(32767, Math.round(value * 32768)));
}

function readerFor(codec: number, bytes: number, isLittle: boolean): SampleReader | null {
  const { PCM, IEEE_FLOAT, MU_LAW, A_LAW } = RiffWave.Codec;
  if (codec === PCM && bytes === 1) return (view, at) => (view.getUint8(at) - 128) << 8;
  if (codec === PCM && bytes <= 8) return (view, at) => view.getInt16(isLittle ? at + bytes - 2 : at, isLittle);
  if (codec === IEEE_FLOAT && bytes === 4) return (view, at) => fromFloat(view.getFloat32(at, isLittle));
  if (codec === IEEE_FLOAT && bytes === 8) return (view, at) => fromFloat(view.getFloat64(at, isLittle));
  if (codec === MU_LAW && bytes === 1) return (view, at) => expandMuLaw(view.getUint8(at));
  if (codec === A_LAW && bytes === 1) return (view, at) => expandALaw(view.getUint8(at));
  return null;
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
      const window = Math.min(end - start, Math.ceil(WINDOW_VALUES / channels)) * channels;
      const scratch = new Uint8Array(window * bytes);
      const samples = new Int16Array(isNative ? scratch.buffer : new ArrayBuffer(window * 2));
      for (let value = start * channels; value < end * channels; value += window) {
        const count = Math.min(window, end * channels - value);
        const stored = await data.read(value * bytes, count * bytes, scratch);
        if (!isNative) {
          const view = viewOf(stored);
          for (let at = 0; at < count; at++) samples[at] = read(view, at * bytes);
        } else if (stored.buffer !== scratch.buffer) scratch.set(stored);
        yield samples.subarray(0, count);
      }
    },
  };
}
