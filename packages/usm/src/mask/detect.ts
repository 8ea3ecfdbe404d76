import { type ByteSource, copyBytes, CrikitError, hasSignature, type TaskOptions } from '@crikit/core';
import { keyCodesOf } from '@crikit/core/internal';
import { recoverHcaKeys } from '@crikit/hca';
import { videoCodecOf } from '@crikit/video';
import { FORMAT, idOf, isPictures, TAGS } from '../chunks.js';
import type { Movie, Stream } from '../movie.js';
import { audioCodecOf } from '../mux/audio-track.js';
import { ENDINGS, Evidence } from './evidence.js';
import { type Found, searchKey } from './key-search.js';
import {
  BODY_START,
  HEAD_START,
  KEY_BYTES,
  LEAST_MASKED_PICTURE,
  type Mask,
  maskBytesOf,
  pictureMasker,
} from './mask.js';
import { soundScores } from './sound-evidence.js';

/** How much video is looked at: a little for nearly every movie, and more while that leaves a doubt. */
const SAMPLE_BYTES = [1 << 17, 1 << 19, 1 << 22, 1 << 25];
const MOST_OF_PICTURE = 1 << 19;
/** The natural logarithms of the odds that end the search for a mask, and of those that count once all has been seen. */
const [CERTAIN_ODDS, LIKELY_ODDS] = [20, 3];
const SOUND_CHUNKS = 64;
/** An ADX's scales have 13 bits. A mask sets the others in at least about half of them. */
const MOST_ODD_SCALES = 0.2;

/** The options for opening a movie. */
export interface UsmOptions extends TaskOptions {
  /** Keys to try if the movie is masked, each a 64-bit code. They are needed only if its video is too short to tell. */
  keys?: readonly string[];
}

export const toMaskKey = (code: bigint): bigint => BigInt.asUintN(8 * KEY_BYTES, code);

export async function isAdx({ tag, stored }: Stream): Promise<boolean> {
  return tag === TAGS.audio && hasSignature(await stored.read(0, 2), '\x80\0');
}

/** Games may mask their video and leave the sound, so each ADX is judged by its own scales. */
async function isSoundMasked(source: ByteSource, stream: Stream): Promise<boolean> {
  const head = await stream.stored.read(0, 0x14);
  const [audioOffset, blockBytes] = [4 + ((head[2] << 8) | head[3]), head[5]];
  // Encoding 2 and the ADX's own ciphers leave only the top bit clear.
  const topBits = head[4] === 2 || head[0x13] !== 0 ? 0x80 : 0xe0;
  let [position, scales, odd] = [0, 0, 0];
  for (const { offset, size } of blockBytes > 0 ? stream.chunks.slice(0, SOUND_CHUNKS) : []) {
    const payload = await source.read(offset, size);
    for (let at = BODY_START; at < size; at++) {
      if (position + at < audioOffset || (position + at - audioOffset) % blockBytes !== 0) continue;
      scales++;
      odd += Number((payload[at] & topBits) !== 0);
    }
    position += size;
  }
  return odd > MOST_ODD_SCALES * scales && odd > 2;
}

/** Whether the first picture with padding shows that padding masked. */
async function includesPadding({ source, streams }: Movie, key: bigint): Promise<boolean> {
  const chunk = streams
    .find(isPictures)
    ?.chunks.find(({ size, padding }) => size >= LEAST_MASKED_PICTURE && padding >= 4);
  if (!chunk) return false;
  const bytes = copyBytes(await source.read(chunk.offset, chunk.size + chunk.padding));
  const isZero = (): boolean => bytes.subarray(chunk.size).every((byte) => byte === 0);
  if (isZero()) return false;
  pictureMasker(maskBytesOf(key), 'off')(bytes);
  return isZero();
}

/** Yields the evidence as it grows. An encoder may sign its first picture, and small ones say the most for their size. */
async function* gather({ source, streams }: Movie, { signal }: TaskOptions): AsyncGenerator<Evidence> {
  const evidence = new Evidence();
  const videos = streams.filter(isPictures);
  const head = (await videos.at(0)?.stored.read(0, HEAD_START)) ?? new Uint8Array();
  const codec = videoCodecOf(head);
  const endings = ENDINGS[codec === 'vp9' || codec === 'h264' ? codec : 'other'];
  const all = videos.flatMap((stream) => stream.chunks).filter(({ size }) => size >= LEAST_MASKED_PICTURE);
  const chunks = [...all.slice(0, 1), ...all.slice(1).sort((a, b) => a.size - b.size)];
  let [next, bytes] = [0, 0];
  for (const limit of SAMPLE_BYTES) {
    for (; next < chunks.length && bytes < limit; bytes += chunks[next++].size) {
      signal?.throwIfAborted();
      const { offset, size, padding } = chunks[next];
      const payload = await source.read(offset, Math.min(size + padding, MOST_OF_PICTURE));
      evidence.add(payload.subarray(0, size), size <= payload.length ? endings : undefined);
      evidence.addPadding(payload, size);
    }
    yield evidence;
    if (next === chunks.length) return;
  }
}

/** A game has one key, so the cipher of an HCA track may tell what the video is too short to. */
async function keysOfHca({ streams }: Movie, { signal }: TaskOptions): Promise<bigint[]> {
  const tracks: ByteSource[] = [];
  for (const { tag, stored } of streams)
    if (tag === TAGS.audio && (await audioCodecOf(stored)) === 'hca') tracks.push(stored);
  const findings =
    tracks.length > 0
      ? await recoverHcaKeys(
          tracks.map((input) => ({ input })),
          { signal },
        )
      : [];
  return findings.flatMap(({ keys, verdict }) => (verdict === 'settled' ? keys.map(BigInt) : []));
}

/** Finds out from a movie's content whether it is masked, and under which key. */
export async function findMask(movie: Movie, options: UsmOptions): Promise<Movie['mask']> {
  const sounds: Stream[] = [];
  for (const stream of movie.streams)
    if ((await isAdx(stream)) && (await isSoundMasked(movie.source, stream))) sounds.push(stream);
  const streams = new Set([...movie.streams.filter(isPictures), ...sounds].map(idOf));
  const maskOf = async (key: bigint): Promise<Mask> => ({
    key,
    streams,
    includesPadding: await includesPadding(movie, key),
  });

  const payloads: Uint8Array[] = [];
  for (const { offset, size } of sounds.flatMap(({ chunks }) => chunks.slice(0, SOUND_CHUNKS)).slice(0, SOUND_CHUNKS))
    payloads.push(await movie.source.read(offset, Math.min(size, MOST_OF_PICTURE)));
  const ofSound = sounds.length > 0 ? soundScores(payloads) : undefined;

  let isMasked = false;
  let search: (() => Found) | undefined;
  for await (const evidence of gather(movie, options)) {
    // Noise in an ADX beside a video that is certainly plain is damage.
    const odds = ofSound && evidence.plainOdds < CERTAIN_ODDS ? Infinity : evidence.odds;
    if (odds < -CERTAIN_ODDS) return null;
    isMasked = odds > LIKELY_ODDS;
    search =
      odds > -LIKELY_ODDS
        ? () => searchKey(evidence.scores().map((score, at) => score + (ofSound?.[at] ?? 0)))
        : undefined;
    const found = isMasked ? search?.() : undefined;
    if (found?.isSettled) return maskOf(found.key);
  }
  if (!search) return null;
  const keys = (options.keys ?? []).flatMap((key) => keyCodesOf(key)).map(toMaskKey);
  let last: Found | undefined;
  const fitting = (some: bigint[]): bigint | undefined =>
    some.find((key) => (last ??= search()).fits(maskBytesOf(key)));
  const known = fitting(keys) ?? fitting(await keysOfHca(movie, options));
  if (known !== undefined) return maskOf(known);
  if (!isMasked) return null;
  const { key, isPlausible } = last ?? search();
  const guess = isPlausible ? `, though ${key} is the likeliest` : '';
  const reason =
    keys.length > 0
      ? 'the movie is masked, and not under the key that was given'
      : `the movie is masked, and too short to settle the key${guess}`;
  return { streams, error: new CrikitError('key', reason, { format: FORMAT, hint: { code: 'give-key' } }) };
}
