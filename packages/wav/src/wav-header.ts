import { type AudioInfo, concatBytes, latin1 } from '@crikit/core';

const MAX_SIZE = 0xffffffff;

/** Little-endian numbers, each given as its size in bytes and its value. */
export function fields(...values: [size: 2 | 4 | 8, value: number][]): Uint8Array {
  const bytes = new Uint8Array(values.reduce((sum, [size]) => sum + size, 0));
  let at = 0;
  for (const [size, value] of values)
    for (let left = size, rest = value; left > 0; left--, rest = Math.floor(rest / 256)) bytes[at++] = rest % 256;
  return bytes;
}

/** A chunk with a body of even size. */
export function chunk(tag: string, body: Uint8Array): Uint8Array {
  return concatBytes([latin1(tag), fields([4, body.length]), body]);
}

function samplerChunks({ loop, sampleRate }: AudioInfo): Uint8Array[] {
  if (!loop || loop.end > MAX_SIZE) return [];
  const nanosecondsPerSample = Math.round(1e9 / sampleRate);
  const middleC = 60;
  const instrument = [0, 0, nanosecondsPerSample, middleC, 0, 0, 0];
  const words = [...instrument, 1, 0, 0, 0, loop.start, loop.end - 1, 0, 0];
  return [chunk('smpl', fields(...words.map((word): [4, number] => [4, word])))];
}

/** All that comes before the samples: the given chunks, the loop and the header of `data`. Past 4 GiB it is RF64. */
export function wavHeader(info: AudioInfo, formatChunks: Uint8Array[], dataBytes: number): Uint8Array {
  const chunks = concatBytes([...formatChunks, ...samplerChunks(info)]);
  const restBytes = 4 + chunks.length + 8 + dataBytes + (dataBytes % 2);
  if (restBytes < MAX_SIZE) {
    return concatBytes([
      latin1('RIFF'),
      fields([4, restBytes]),
      latin1('WAVE'),
      chunks,
      latin1('data'),
      fields([4, dataBytes]),
    ]);
  }
  const sizes = chunk('ds64', fields([8, restBytes + 36], [8, dataBytes], [8, info.sampleCount], [4, 0]));
  const unknown = fields([4, MAX_SIZE]);
  return concatBytes([latin1('RF64'), unknown, latin1('WAVE'), sizes, chunks, latin1('data'), unknown]);
}
