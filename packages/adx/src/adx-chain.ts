// Games join ADX files end to end, and CRI's player goes on from one into the next.
import { type ByteSource, type Container, hasSignature, LIMITS, sliceSource } from '@crikit/core';
import { locateFrames, nextHeaderOffset } from './adx-checks.js';
import { FORMAT } from './adx-header.js';

/** Opens a file as a container of the ADX files that are joined in it. Most files hold one. */
export async function openAdxChain(source: ByteSource): Promise<Container> {
  const parts: ByteSource[] = [];
  for (let start = 0; parts.length < LIMITS.entries && hasSignature(await source.read(start, 2), '\x80\0');) {
    const rest = sliceSource(source, start);
    const length = (await nextHeaderOffset(await locateFrames(rest, {}))) ?? rest.size;
    parts.push(sliceSource(rest, 0, length));
    start += length;
  }
  const entries = parts.map((part, index) => ({ index, name: `part${index}.adx`, source: part }));
  return { kind: 'container', format: FORMAT, details: {}, entries };
}
