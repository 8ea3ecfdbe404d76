import { type ByteSource, sliceSource, toSource, viewOf, withReadAhead } from '@crikit/core';
import type { Tags } from './loop-tags.js';
import { ID3V2_HEADER_BYTES, sizeOfId3v2, syncSafe } from './tag-bounds.js';

const TAG_IS_STUFFED = 0x80;
const TAG_HAS_EXTENSION = 0x40;
const FRAME_IS_STUFFED = 0x02;
const FRAME_HAS_LENGTH = 0x01;
/** The values that matter are a few numbers, so a longer frame is stepped over. */
const MAX_TEXT_BYTES = 1024;
/** Before version 4, a stuffed tag cannot be stepped through until all of it is restored. */
const MAX_STUFFED_BYTES = 1 << 24;
const ENCODINGS = ['latin1', 'utf-16le', 'utf-16be', 'utf-8'];
/** The frames that hold a name and a value, with the bytes that come before the name. */
const NAME_OFFSETS = new Map([
  ['TXXX', 1],
  ['TXX', 1],
  ['COMM', 4],
  ['COM', 4],
]);

/** Takes out the zeros that a writer put after each 0xFF, to keep players from seeing a frame there. */
const unstuff = (bytes: Uint8Array): Uint8Array => bytes.filter((byte, at) => byte !== 0 || bytes[at - 1] !== 0xff);

function addText(tags: Tags, body: Uint8Array, nameOffset: number): void {
  const text = body.subarray(nameOffset);
  const encoding = body[0] === 1 && text[0] === 0xfe ? 'utf-16be' : ENCODINGS.at(body[0]);
  const [name, value = ''] = new TextDecoder(encoding).decode(text).replaceAll('\ufeff', '').split('\0');
  tags.set(name.toUpperCase(), value);
}

async function addFrames(tags: Tags, frames: ByteSource, version: number, flags: number): Promise<void> {
  const [idBytes, headerBytes] = version === 2 ? [3, 6] : [4, 10];
  let offset = 0;
  if (version > 2 && flags & TAG_HAS_EXTENSION) offset = syncSafe(await frames.read(0, 4), 0) + (version === 3 ? 4 : 0);
  while (offset + headerBytes <= frames.size) {
    const header = await frames.read(offset, headerBytes);
    if (header[0] === 0) return;
    const size =
      version === 2
        ? viewOf(header).getUint32(2) & 0xffffff
        : version === 3
          ? viewOf(header).getUint32(4)
          : syncSafe(header, 4);
    const nameOffset = NAME_OFFSETS.get(String.fromCharCode(...header.subarray(0, idBytes)));
    if (nameOffset && size <= MAX_TEXT_BYTES) {
      const frameFlags = version === 4 ? header[9] : 0;
      const body = (await frames.read(offset + headerBytes, size)).subarray(frameFlags & FRAME_HAS_LENGTH ? 4 : 0);
      addText(tags, frameFlags & FRAME_IS_STUFFED ? unstuff(body) : body, nameOffset);
    }
    offset += headerBytes + size;
  }
}

/** The user texts and comments of the ID3v2 tags that start a source. */
export async function readId3v2(source: ByteSource): Promise<Tags> {
  const tags: Tags = new Map();
  for (let offset = 0; ;) {
    const header = await source.read(offset, ID3V2_HEADER_BYTES);
    const size = sizeOfId3v2(header);
    if (size === 0) return tags;
    const [version, , flags] = header.subarray(3);
    const stored = sliceSource(source, offset + ID3V2_HEADER_BYTES, syncSafe(header, 6));
    const isStuffed = version < 4 && flags & TAG_IS_STUFFED;
    const frames = isStuffed ? toSource(unstuff(await stored.read(0, MAX_STUFFED_BYTES))) : withReadAhead(stored, 4096);
    await addFrames(tags, frames, version, flags);
    offset += size;
  }
}
