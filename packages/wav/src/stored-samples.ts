// Samples that are each stored by themselves, as in WAV and AIFF.
import { type ByteSource, viewOf } from '@crikit/core';
import { RiffWave } from '@crikit/parsers/riff_wave';

/** Reads one sample as 16 bits. */
export type SampleReader = (view: DataView, offset: number) => number;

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

/** The reader for one of WAV's codecs, or null if there is none. */
export function readerFor(codec: number, bytes: number, isLittle: boolean): SampleReader | null {
  const { PCM, IEEE_FLOAT, MU_LAW, A_LAW } = RiffWave.Codec;
  if (codec === PCM && bytes === 1) return (view, at) => (view.getUint8(at) - 128) << 8;
  if (codec === PCM && bytes <= 8) return (view, at) => view.getInt16(isLittle ? at + bytes - 2 : at, isLittle);
  if (codec === IEEE_FLOAT && bytes === 4) return (view, at) => fromFloat(view.getFloat32(at, isLittle));
  if (codec === IEEE_FLOAT && bytes === 8) return (view, at) => fromFloat(view.getFloat64(at, isLittle));
  if (codec === MU_LAW && bytes === 1) return (view, at) => expandMuLaw(view.getUint8(at));
  if (codec === A_LAW && bytes === 1) return (view, at) => expandALaw(view.getUint8(at));
  return null;
}

/** Interleaved samples and how they are stored. */
export interface StoredSamples {
  data: ByteSource;
  channels: number;
  /** The bytes that one sample takes. */
  bytes: number;
  read: SampleReader;
  /** Whether they have 16 bits, little-endian, and so need no reader. */
  isNative: boolean;
}

/** Yields a range of the samples with 16 bits, in one buffer that is used again. */
export async function* readStoredSamples(
  { data, channels, bytes, read, isNative }: StoredSamples,
  start: number,
  end: number,
): AsyncGenerator<Int16Array> {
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
}
