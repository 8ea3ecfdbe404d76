// The rules of CRI's player that take more of an ADX than its header's facts to check.
import { adxPredictors, adxSamplesPerBlock, decodeAdxFrames, predictAdxSample } from '@crikit/adpcm';
import { type ByteSource, hasSignature, hex, plural, readSamples, readWithSchema } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import { CriAdx } from '@crikit/parsers/cri_adx';
import { locateFrames, nextHeaderOffset } from './adx-checks.js';
import { openAdx } from './adx-decoder.js';
import { type AdxFrames, scanBlocks } from './adx-frames.js';
import { type AdxHeader, FORMAT } from './adx-header.js';
import { breachIf, checkAdxHeader } from './header-rules.js';

const LARGEST_WORD = 0x1fff;
/** A step of an eighth of full scale between two histories is heard as a click. */
const CLICK_STEP = 4096;

/** A loop block that the player and other decoders read differently, or that the player obeys though it is junk. */
async function checkLoopBlock({ source, header }: AdxFrames): Promise<Breach[]> {
  if (header.loop) return [];
  const bytes = await source.read(0, header.audioOffset);
  const block = readWithSchema(bytes, { format: FORMAT }, (stream) => new CriAdx(stream).loopBlock);
  if (!block) return [];
  const { numLoops, enabled, startSample, endSample } = block;
  const isInside = startSample < endSample && endSample <= header.sampleCount;
  return [
    breachIf(
      enabled === 1 && isInside,
      8,
      'error',
      `the loop ${startSample}:${endSample} is marked as enabled, but the loop count is ${numLoops} and not 1`,
      "CRI's player, which reads only the count, does not loop",
      { code: 'give-loop' },
    ),
    breachIf(
      numLoops === 1,
      8,
      'error',
      `the loop count is 1, but the loop ${startSample}:${endSample} does not lie inside the ${header.sampleCount} samples`,
      "CRI's player tries to loop, and stalls or plays noise",
      { code: 'give-loop' },
    ),
  ].flat();
}

async function checkScales(frames: AdxFrames): Promise<Breach[]> {
  const { cipher, encoding } = frames.header;
  // A cipher scrambles the bits below the top one, and encoding 2 keeps its predictor there.
  const { badCount, firstBad } = await scanBlocks(frames, null, cipher || encoding !== 3 ? 0x7fff : LARGEST_WORD);
  if (!firstBad) return [];
  const fault = `${plural(badCount, 'block has', 'blocks have')} a scale of over 13 bits, the first ${hex(firstBad.word, 4)} at ${hex(firstBad.offset)}`;
  return breachIf(
    true,
    14,
    'error',
    fault,
    firstBad.word > 0x7fff ? "CRI's player stops there" : "CRI's player drops the higher bits, and the sound crackles",
  );
}

/** How many samples of some frames are right only because they are clamped. `samples` is what they decode to. */
function countClamped(header: AdxHeader, bytes: Uint8Array, before: Int16Array, samples: Int16Array): number {
  const { channels } = header;
  const [[c1, c2]] = adxPredictors(header);
  const earlier = (at: number, back: number): number =>
    at >= back * channels
      ? samples[at - back * channels]
      : before[2 * (at % channels) + back - 1 - Math.floor(at / channels)];
  let count = 0;
  for (let at = 0; at < (bytes.length / 18) * 32; at++) {
    if (samples[at] !== 32767 && samples[at] !== -32768) continue;
    const time = Math.floor(at / channels);
    const block = 18 * ((time >> 5) * channels + (at % channels));
    const code = (bytes[block + 2 + ((time & 31) >> 1)] << (time % 2 ? 28 : 24)) >> 28;
    const residual = code * (((bytes[block] << 8) | bytes[block + 1]) + 1);
    if (residual + predictAdxSample(c1, c2, earlier(at, 1), earlier(at, 2), true) !== samples[at]) count++;
  }
  return count;
}

async function checkClamping(frames: AdxFrames): Promise<Breach[]> {
  const { header } = frames;
  const history = Int16Array.from(header.history);
  const samples = new Int16Array(frames.windowFrames * 32 * header.channels);
  let count = 0;
  for await (const { bytes } of frames.read(null)) {
    const before = history.slice();
    decodeAdxFrames(header, bytes, history, samples);
    count += countClamped(header, bytes, before, samples);
  }
  return breachIf(
    count > 0,
    6,
    'warning',
    `${plural(count, 'sample overshoots', 'samples overshoot')} 16 bits`,
    "CRI's players of 2001 and before, which do not clamp, distort what follows each",
  );
}

async function checkSeam(source: ByteSource): Promise<Breach[]> {
  const audio = await openAdx(source, { readThrough: true });
  const { loop, channels } = audio;
  if (!loop) return [];
  const atStart = loop.start > 0 ? await readSamples(audio, loop.start - 1, loop.start) : new Int16Array(channels);
  const atEnd = await readSamples(audio, loop.end - 1, loop.end);
  const step = Math.max(...Array.from(atEnd, (sample, channel) => Math.abs(sample - atStart[channel])));
  return breachIf(
    step > CLICK_STEP,
    13,
    'warning',
    `the samples before the loop's start and before its end differ by ${step}`,
    "CRI's players of 2001 and before, which carry their history over the seam, click there",
    'Move the loop points to places that match.',
  );
}

async function checkEnd(frames: AdxFrames): Promise<Breach[]> {
  const { source, header } = frames;
  const end = header.audioOffset + frames.bytes.size;
  const next = await nextHeaderOffset(frames);
  const isChained = hasSignature(await source.read(end, 2), '\x80\x01') && next !== null && (next - end) % 2 === 0;
  const held = frames.count * adxSamplesPerBlock(header);
  return [
    breachIf(
      header.sampleCount === 0 && held > 0,
      15,
      'error',
      `the header counts 0 samples, and there are ${held}`,
      "CRI's player plays nothing",
    ),
    breachIf(
      next !== null && !isChained,
      15,
      'error',
      `another ADX follows at ${hex(next ?? 0)}, without a footer straight after the audio or at an odd distance from it`,
      'playback ends before it',
      'Join whole files, footers included, with nothing between them.',
    ),
  ].flat();
}

/** The rules of CRI's player that an ADX breaks. It needs no key. */
export async function checkAdx(source: ByteSource): Promise<Breach[]> {
  const frames = await locateFrames(source, {});
  const { header } = frames;
  const isForOldest = header.version === 3 && header.encoding === 3 && !header.cipher;
  const hasUsualBlocks = header.blockBytes === 18 && header.bitsPerSample === 4;
  return [
    ...checkAdxHeader(header),
    ...(await checkLoopBlock(frames)),
    ...(await checkScales(frames)),
    ...(isForOldest && hasUsualBlocks ? [...(await checkClamping(frames)), ...(await checkSeam(source))] : []),
    ...(await checkEnd(frames)),
  ];
}
