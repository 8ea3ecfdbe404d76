import { type ByteSource, CrikitError, plural, withReadAhead } from '@crikit/core';
import { damaged } from '../damage.js';
import type { Packet } from '../packets/packet-stream.js';
import { sizeOfTagAt } from '../tags/tag-bounds.js';
import { findFrameRun, type FrameHeader, HEADER_BYTES, isSameKind, readFrameHeader } from './frame-header.js';
import { readInfoFrame } from './gapless.js';

export const FORMAT = 'mp3';
/** The decoder's filter turns through 16 phases that each round in their own way. Eight frames make whole turns. */
const SEEK_FRAMES = 8;

const describe = ({ layer, channels, sampleRate }: FrameHeader): string =>
  `Layer ${'I'.repeat(layer)} with ${plural(channels, 'channel')} at ${sampleRate} Hz`;

/** Throws if there are more frames behind the place where the stream breaks off. */
async function checkEnd(source: ByteSource, offset: number, kind: FrameHeader): Promise<void> {
  const next = await findFrameRun(source, offset);
  if (next === null) return;
  const header = readFrameHeader(await source.read(next, HEADER_BYTES)) ?? kind;
  if (isSameKind(header, kind))
    throw damaged(FORMAT, `${plural(next - offset, 'byte')} between its frames belong to none`, offset);
  const reason = `the stream changes from ${describe(kind)} to ${describe(header)}`;
  throw new CrikitError('unsupported', reason, { format: FORMAT, offset: next, hint: { code: 'convert' } });
}

/** Walks the frames of audio from `offset` to the last whole one. Throws at damage that has frames behind it. */
export async function* readFrames(file: ByteSource, offset: number, kind: FrameHeader): AsyncGenerator<Packet> {
  const source = withReadAhead(file);
  for (let count = 0; offset < source.size;) {
    const header = readFrameHeader(await source.read(offset, HEADER_BYTES));
    if (header && isSameKind(header, kind)) {
      const bytes = await source.read(offset, header.size);
      if (bytes.length < header.size) return;
      if (!readInfoFrame(bytes, header))
        yield { bytes, samples: header.samples, offset, isSeekable: count++ % SEEK_FRAMES === 0 };
      offset += header.size;
    } else {
      const size = await sizeOfTagAt(source, offset);
      if (size === 0 || offset + size > source.size) return checkEnd(source, offset, kind);
      offset += size;
    }
  }
}
