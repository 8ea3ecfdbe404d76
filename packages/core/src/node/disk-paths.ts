// On Linux a name is any bytes, and discs of Japanese games leave names in Shift-JIS. So that a path can stay a string,
// each byte of a name that is not UTF-8 stands as a lone surrogate, which no real text has.
import { isUtf8 } from 'node:buffer';
import { decodeName } from '../names.js';

const ESCAPE = 0xdc00;
const ESCAPED_BYTES = /([\udc80-\udcff]+)/u;

const hasEscapes = (path: string): boolean => !path.isWellFormed() && ESCAPED_BYTES.test(path);

/** A name or a path as the system gave it, as a string from which {@link toDiskPath} gets the same bytes. */
export function fromDiskPath(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const escape = (name: string): string =>
    isUtf8(Buffer.from(name, 'latin1'))
      ? Buffer.from(name, 'latin1').toString()
      : name.replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(ESCAPE + byte.charCodeAt(0)));
  return bytes.toString('latin1').split('/').map(escape).join('/');
}

/** A path as the file system's functions need it. */
export function toDiskPath(path: string): string | Buffer {
  if (process.platform === 'win32' || !hasEscapes(path)) return path;
  // Latin-1 keeps the low byte of each character, which is the escaped one.
  return Buffer.concat(path.split(ESCAPED_BYTES).map((part, at) => Buffer.from(part, at % 2 ? 'latin1' : 'utf8')));
}

/** A path for people to read, with its names that are not UTF-8 read as Shift-JIS. */
export function readablePath(path: string): string {
  if (!hasEscapes(path)) return path;
  return path.replace(/[^/]+/g, (name) => {
    const bytes = toDiskPath(name);
    return typeof bytes === 'string' ? name : decodeName(bytes);
  });
}
