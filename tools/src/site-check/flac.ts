import type { Pcm } from 'crikit';

const BLOCK_SAMPLES = 4096;
/** A frame's number takes one byte only up to here. */
const MAX_FRAMES = 128;

function crc(bytes: readonly number[], width: 8 | 16, polynomial: number): number {
  let value = 0;
  for (const byte of bytes) {
    value ^= byte << (width - 8);
    for (let bit = 0; bit < 8; bit++) value = ((value << 1) ^ (value >> (width - 1) ? polynomial : 0)) % 2 ** width;
  }
  return value;
}

const bigEndian = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];

function frame(samples: Int16Array, number: number): number[] {
  const [sync, sizeFollows, mono16Bit, verbatim] = [0xfff8, 0x70, 0x08, 0x02];
  const header = [...bigEndian(sync), sizeFollows, mono16Bit, number, ...bigEndian(samples.length - 1)];
  const body = [...header, crc(header, 8, 0x07), verbatim, ...[...samples].flatMap(bigEndian)];
  return [...body, ...bigEndian(crc(body, 16, 0x8005))];
}

/** A short mono sound as uncompressed FLAC: a format that browsers decode and crikit does not. */
export function toFlac({ channels, sampleRate, sampleCount, samples }: Pcm): Uint8Array {
  const frameCount = Math.ceil(sampleCount / BLOCK_SAMPLES);
  if (channels !== 1 || frameCount > MAX_FRAMES) throw new Error('only short mono sounds can be written as FLAC');
  const streamInfo = Buffer.alloc(34);
  streamInfo.writeUInt16BE(BLOCK_SAMPLES, 0);
  streamInfo.writeUInt16BE(BLOCK_SAMPLES, 2);
  streamInfo.writeBigUInt64BE((BigInt(sampleRate) << 44n) | (15n << 36n) | BigInt(sampleCount), 10);
  const frames = Array.from({ length: frameCount }, (_frame, number) =>
    Buffer.from(frame(samples.subarray(number * BLOCK_SAMPLES, (number + 1) * BLOCK_SAMPLES), number)),
  );
  return Buffer.concat([Buffer.from('fLaC'), Buffer.from([0x80, 0, 0, streamInfo.length]), streamInfo, ...frames]);
}
