import { readWindows, toSource } from '../byte-source.js';
import { CrikitError } from '../errors.js';
import type { JsonObject, SettingsReader } from '../json.js';
import type { ReportOptions } from '../options.js';
import { toBase64 } from '../text.js';
import { type Piece, repeated } from './pieces.js';

const MAX_STORED_BYTES = 64 << 20;

/**
 * The padding that is not zero, as settings: runs of one byte where it is that simple, and otherwise base64.
 * @internal
 */
export async function describeFiller(gaps: readonly Piece[], options: ReportOptions): Promise<JsonObject[]> {
  const runs: JsonObject[] = [];
  let stored = 0;
  for (const gap of gaps) {
    let windowOffset = gap.offset;
    for await (const window of readWindows(gap.source)) {
      let [start, end] = [0, window.length];
      while (start < end && window[start] === 0) start++;
      while (end > start && window[end - 1] === 0) end--;
      const bytes = window.subarray(start, end);
      const offset = windowOffset + start;
      windowOffset += window.length;
      if (bytes.length === 0) continue;
      if (bytes.every((byte) => byte === bytes[0])) runs.push({ offset, size: bytes.length, byte: bytes[0] });
      else if ((stored += bytes.length) <= MAX_STORED_BYTES) runs.push({ offset, base64: toBase64(bytes) });
    }
  }
  if (stored > MAX_STORED_BYTES) {
    const reason = `${stored} bytes belong to no entry, and only the first ${MAX_STORED_BYTES} are kept; packing will give zeros for the rest`;
    options.onWarning?.(new CrikitError('limit', reason));
  }
  return runs;
}

/** The reverse of {@link describeFiller}. @internal */
export function readFiller(runs: readonly SettingsReader[] = []): Piece[] {
  return runs.map((run) => {
    const bytes = run.base64Bytes('base64');
    const source = bytes ? toSource(bytes) : repeated(run.integer('byte', 0, 255) ?? 0, run.integer('size') ?? 0);
    return { offset: run.integer('offset') ?? 0, source };
  });
}
