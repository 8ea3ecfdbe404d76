import {
  type ByteInput,
  type ByteSink,
  type ByteSource,
  copyBytes,
  CrikitError,
  type Spool,
  spoolInMemory,
  type Writer,
} from '@crikit/core';
import { A_STRING, checkOptions, copyWithProgress, keyCodesOf, listOf } from '@crikit/core/internal';
import { decryptHca, encryptHca, readHcaSettings } from '@crikit/hca';
import { FORMAT, idOf, isPictures } from './chunks.js';
import { isAdx, toMaskKey, type UsmOptions } from './mask/detect.js';
import { knownMask } from './mask/unmask.js';
import type { Movie, Stream } from './movie.js';
import { audioCodecOf } from './mux/audio-track.js';
import { HCA_TABLE } from './mux/stream-tables.js';
import { paddedStreamsOf, refill } from './skeleton.js';
import { openMovie } from './usm-container.js';

/** The options of {@link encryptUsm} and {@link decryptUsm}. */
export interface UsmCipherOptions extends UsmOptions {
  /** Where to keep an HCA track while its cipher is changed. The default is memory. */
  spool?: Spool;
}

/** HCA has its own cipher in the place of a mask. Gives the movie with each such track converted, in the same chunks. */
async function withHca(
  movie: Movie,
  isLocked: boolean,
  convert: (hca: ByteSource) => Writer,
  { spool = spoolInMemory }: UsmCipherOptions,
): Promise<Movie> {
  const gaps = movie.gaps.with(0, copyBytes(movie.gaps[0]));
  const streams: Stream[] = [];
  for (const stream of movie.streams) {
    const isWanted =
      (await audioCodecOf(stream.stored)) === 'hca' &&
      ((await readHcaSettings(stream.stored)).cipher === 56) === isLocked;
    const source = isWanted ? await spool(convert(stream.stored)) : stream.source;
    if (source?.size !== stream.stored.size)
      throw new CrikitError('unsupported', `the HCA header of ${idOf(stream)} has no room to name a cipher`, {
        format: FORMAT,
        hint: 'Replace that track first.',
      });
    for (const { table } of isWanted ? stream.metadata : []) {
      const copy = table?.name === HCA_TABLE && table.rowCount > 0 ? table.row(0).data('hca_header') : undefined;
      if (copy && copy.offset + copy.source.size <= gaps[0].length)
        gaps[0].set(await source.read(0, copy.source.size), copy.offset);
    }
    streams.push({ ...stream, source });
  }
  return { ...movie, gaps, streams };
}

/** Writes a copy of a movie with its video and ADX masked, and its HCA under cipher 56. Nothing is encoded again. */
export async function encryptUsm(
  input: ByteInput,
  sink: ByteSink,
  options: UsmCipherOptions & { key: string },
): Promise<void> {
  checkOptions(options);
  const code = keyCodesOf(options.key).at(0);
  if (code === undefined)
    throw new CrikitError('key', `"${options.key}" is not a key code`, {
      format: FORMAT,
      hint: 'Give a number from 1 to 2^64 - 1, in decimal or hex.',
    });
  const movie = await openMovie(input, options);
  if (movie.mask)
    throw new CrikitError('argument', 'the movie is already masked', { format: FORMAT, hint: 'Decrypt it first.' });
  const streams = new Set<string>();
  for (const stream of movie.streams) if (isPictures(stream) || (await isAdx(stream))) streams.add(idOf(stream));
  options.onNote?.(`read the key as the code ${code}`);
  const locked = await withHca(
    movie,
    false,
    (hca) => (part) => encryptHca(hca, part, { key: code, signal: options.signal }),
    options,
  );
  await copyWithProgress(
    refill(locked, { key: toMaskKey(code), streams, includesPadding: false }, new Set()),
    sink,
    options,
  );
}

/** Writes a copy of a movie without its mask, and with its HCA decrypted. The key is recovered from the video. */
export async function decryptUsm(input: ByteInput, sink: ByteSink, options: UsmCipherOptions = {}): Promise<void> {
  checkOptions(options, { keys: listOf(A_STRING) });
  const movie = await openMovie(input, options);
  const mask = knownMask(movie);
  if (!mask) throw new CrikitError('argument', 'the movie shows no sign of a mask', { format: FORMAT });
  const given = (options.keys ?? []).flatMap((key) => keyCodesOf(key)).map(toMaskKey);
  if (given.length === 0) options.onNote?.(`recovered the key ${mask.key}`);
  else if (!given.includes(mask.key))
    throw new CrikitError('key', 'the movie is masked under another key than the one that was given', {
      format: FORMAT,
      hint: { code: 'check-key' },
    });
  const plain = await withHca(
    movie,
    true,
    (hca) => (part) => decryptHca(hca, part, { key: mask.key || 1n << 56n, signal: options.signal }),
    options,
  );
  await copyWithProgress(refill(plain, null, paddedStreamsOf(mask)), sink, options);
}
