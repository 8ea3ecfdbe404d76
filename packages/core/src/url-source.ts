import { A_FUNCTION, badArgument, checkOptions } from './arguments.js';
import { type ByteSource, toSource } from './byte-source.js';
import { CrikitError } from './errors.js';

/** The options of {@link urlSource}. */
export interface UrlOptions {
  /** Headers for every request. */
  headers?: Readonly<Record<string, string>>;
  /** Cancels every request. */
  signal?: AbortSignal;
  /** What to use in place of the global `fetch`. */
  fetch?: (url: string | URL, init: RequestInit) => Promise<Response>;
}

const LEAST_REQUEST_BYTES = 1 << 16;
const MOST_AHEAD_BYTES = 1 << 22;
/** Enough for a header, an index and a few sounds that play together. */
const KEPT_RANGES = 6;

interface Range {
  start: number;
  end: number;
  bytes: Promise<Uint8Array>;
}

/**
 * A file on a web server as a source, read by range requests. They grow while the file is read in order, and the last
 * few are kept. If the server ignores ranges, the file is fetched once, whole.
 */
export async function urlSource(url: string | URL, options: UrlOptions = {}): Promise<ByteSource> {
  if (typeof url !== 'string' && !((url as unknown) instanceof URL)) throw badArgument('url', url, 'a string or a URL');
  checkOptions(options, { fetch: A_FUNCTION });
  const { headers, signal, fetch: send = fetch } = options;
  const failure = (why: string, cause?: unknown): CrikitError =>
    new CrikitError('io', `cannot read ${String(url)}: ${why}`, { cause });

  async function request(init: RequestInit): Promise<{ response: Response; bytes: Uint8Array }> {
    try {
      const response = await send(url, { ...init, signal });
      return { response, bytes: new Uint8Array(await response.arrayBuffer()) };
    } catch (cause) {
      signal?.throwIfAborted();
      throw failure(cause instanceof Error ? cause.message : String(cause), cause);
    }
  }
  const requestRange = (start: number, end: number): ReturnType<typeof request> =>
    request({ headers: { ...headers, Range: `bytes=${start}-${end - 1}` } });
  const totalOf = (response: Response): string | undefined => response.headers.get('Content-Range')?.split('/')[1];
  const versionOf = (response: Response): string =>
    [totalOf(response), response.headers.get('ETag') ?? response.headers.get('Last-Modified')].join();

  const first = await requestRange(0, LEAST_REQUEST_BYTES);
  // No range of an empty file can be given.
  if (first.response.status === 416) return toSource(new Uint8Array());
  if (!first.response.ok) throw failure(`the server answered ${first.response.status}`);
  if (first.response.status !== 206) return toSource(first.bytes);
  // Another origin's Content-Range is hidden unless its server exposes it.
  const total =
    totalOf(first.response) ?? (await request({ method: 'HEAD', headers })).response.headers.get('Content-Length');
  const size = Number(total ?? NaN);
  if (!Number.isSafeInteger(size)) throw failure('the server does not tell its size');
  let ranges: Range[] = [{ start: 0, end: first.bytes.length, bytes: Promise.resolve(first.bytes) }];

  async function download(start: number, end: number): Promise<Uint8Array> {
    const { response, bytes } = await requestRange(start, end);
    if (response.status !== 206) throw failure(`the server answered ${response.status} to a request for a range`);
    if (versionOf(response) !== versionOf(first.response)) throw failure('it has changed since it was opened');
    const isElsewhere = response.headers.get('Content-Range')?.startsWith(`bytes ${start}-`) === false;
    if (isElsewhere || bytes.length === 0 || bytes.length > end - start)
      throw failure(`the server gave other bytes than ${start} to ${end}`);
    return bytes;
  }

  /** The range that has `start`. If it is fetched, it goes on to `end` at least. */
  function rangeAt(start: number, end: number): Range {
    const before = ranges.find((one) => one.end === start);
    const ahead = before ? Math.min(4 * (before.end - before.start), MOST_AHEAD_BYTES) : LEAST_REQUEST_BYTES;
    const stop = Math.min(size, Math.max(end, start + ahead));
    const range = ranges.find((one) => one.start <= start && start < one.end) ?? {
      start,
      end: stop,
      bytes: download(start, stop),
    };
    ranges = [range, ...ranges.filter((one) => one !== range)].slice(0, KEPT_RANGES);
    return range;
  }

  return {
    size,
    async read(offset, wanted, scratch) {
      const length = Math.max(0, Math.min(wanted, size - offset));
      const result = scratch?.subarray(0, length) ?? new Uint8Array(length);
      for (let filled = 0; filled < length;) {
        const range = rangeAt(offset + filled, offset + length);
        const bytes = await range.bytes.catch((error: unknown) => {
          ranges = ranges.filter((one) => one !== range);
          throw error;
        });
        // A server may give less than it was asked for.
        range.end = range.start + bytes.length;
        const part = bytes.subarray(offset + filled - range.start, offset + length - range.start);
        result.set(part, filled);
        filled += part.length;
      }
      return result;
    },
  };
}
