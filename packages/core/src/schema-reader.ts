import { FieldError, KaitaiStream } from '@crikit/parsers/runtime';
import { CrikitError } from './errors.js';
import { toHex } from './text.js';

function show(value: unknown): string {
  return ArrayBuffer.isView(value) ? `the bytes ${toHex(value as Uint8Array)}` : JSON.stringify(value);
}

function expectation({ expected, min, max }: FieldError): string {
  if (expected !== undefined) return `but must be ${show(expected)}`;
  if (min !== undefined) return `but must be at least ${min}`;
  if (max !== undefined) return `but must be at most ${max}`;
  return 'which the format does not allow';
}

/**
 * Runs a generated parser on a window of a file and turns its failures into {@link CrikitError}s. Instances are parsed
 * on first use, so `read` must take out all that it needs before it returns.
 *
 * @param where The format's id, and the window's offset in the file.
 * @internal
 */
export function readWithSchema<T>(
  bytes: Uint8Array,
  { format, offset = 0 }: { format: string; offset?: number },
  read: (stream: KaitaiStream) => T,
): T {
  try {
    return read(new KaitaiStream(bytes));
  } catch (cause) {
    if (cause instanceof CrikitError) throw cause;
    if (cause instanceof FieldError) {
      const reason = `${cause.field} is ${show(cause.actual)}, ${expectation(cause)}`;
      throw new CrikitError('malformed', reason, {
        format,
        offset: offset + cause.byteOffset - bytes.byteOffset,
        cause,
      });
    }
    if ((cause as Error).name === 'EOFError') {
      const reason = `a header or table is cut short: it does not fit in the ${bytes.length} bytes that are there`;
      throw new CrikitError('truncated', reason, { format, offset, cause });
    }
    throw new CrikitError('malformed', 'a header or table holds an impossible size or offset', {
      format,
      offset,
      cause,
    });
  }
}
