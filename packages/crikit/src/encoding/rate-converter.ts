import { CrikitError } from '@crikit/core';

/** A running conversion of interleaved samples. Its output is not delayed, but lags until it has seen what follows. */
export interface RateConverter {
  convert(samples: Int16Array): Int16Array;
  close(): void;
}

const MAX_RATE = 192_000;
const MAX_CHANNELS = 128;

/** Loads libsamplerate, which is 2 MB, and starts a conversion. */
export async function createConverter(channels: number, fromRate: number, toRate: number): Promise<RateConverter> {
  if (Math.max(fromRate, toRate) > MAX_RATE || channels > MAX_CHANNELS) {
    const reason = `cannot resample ${channels} channels from ${fromRate} Hz to ${toRate} Hz: the resampler takes up to ${MAX_CHANNELS} channels and ${MAX_RATE} Hz`;
    throw new CrikitError('limit', reason);
  }
  const library = await import('@alexanderolsen/libsamplerate-js');
  // It is CommonJS, whose exports each bundler and server puts in one of two places.
  const { create, ConverterType } = (library as Partial<typeof library>).default ?? library;
  const converter = await create(channels, fromRate, toRate, { converterType: ConverterType.SRC_SINC_MEDIUM_QUALITY });
  return {
    convert(samples) {
      const output = converter.full(new Float32Array(samples));
      const rounded = new Int16Array(output.length);
      for (let at = 0; at < output.length; at++)
        rounded[at] = Math.max(-32768, Math.min(32767, Math.round(output[at])));
      return rounded;
    },
    close: () => converter.destroy(),
  };
}
