// Signature tests for the facade's registry. They load no decoder or parser, and may change in any release.
import { type ByteSource, hasSignature } from '@crikit/core';
import * as AIFF from '@crikit/parsers/internal/aiff';
import { findFrameRun, startsFrameRun } from './mp3/frame-header.js';
import { skipId3v2 } from './tags/tag-bounds.js';

/** Taggers leave padding behind a tag that its size does not count. */
const MAX_PADDING_BYTES = 1 << 16;

/** Whether a file with these first bytes is AIFF or AIFF-C. */
export function isAiff(head: Uint8Array): boolean {
  return (
    hasSignature(head, AIFF.MAGIC) &&
    (hasSignature(head, 'AIFF', AIFF.FORM_AT) || hasSignature(head, 'AIFC', AIFF.FORM_AT))
  );
}

/** Whether a file with these first bytes is Ogg, of any codec. */
export function isOgg(head: Uint8Array): boolean {
  return hasSignature(head, 'OggS\0');
}

/** Whether a file is FLAC. It is read past `head` only if it starts with an ID3 tag. */
export async function isFlac(head: Uint8Array, source: ByteSource): Promise<boolean> {
  return hasSignature(hasSignature(head, 'ID3') ? await source.read(await skipId3v2(source), 4) : head, 'fLaC');
}

/** Whether a file is MPEG audio. It is read past `head` only if it starts with an ID3 tag or a frame's header. */
export async function isMp3(head: Uint8Array, source: ByteSource): Promise<boolean> {
  if (!hasSignature(head, 'ID3')) return head[0] === 0xff && startsFrameRun(source, 0);
  const start = await skipId3v2(source);
  return start > 0 && (await findFrameRun(source, start, start + MAX_PADDING_BYTES)) !== null;
}
