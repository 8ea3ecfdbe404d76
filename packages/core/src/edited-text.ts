import { CrikitError } from './errors.js';

/** Text as editors save it. It must start with an ASCII character, so that a zero byte beside that shows UTF-16. */
export function decodeText(bytes: Uint8Array, what: string): string {
  const [first, second] = bytes;
  const isLittle = (first === 0xff && second === 0xfe) || second === 0;
  const isBig = (first === 0xfe && second === 0xff) || first === 0;
  try {
    return new TextDecoder(isBig ? 'utf-16be' : isLittle ? 'utf-16le' : 'utf-8', { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new CrikitError('malformed', `${what} is neither UTF-8 nor UTF-16`, { hint: 'Save it as UTF-8.', cause });
  }
}
