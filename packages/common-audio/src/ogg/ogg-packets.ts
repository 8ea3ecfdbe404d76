import { type ByteSource, checkLimit, concatBytes, CrikitError, withReadAhead } from '@crikit/core';
import { damaged } from '../damage.js';
import { findPage, FORMAT, type Page, readPage } from './pages.js';

/** Only the comments come near it, when they hold pictures. */
const MAX_PACKET_BYTES = 1 << 26;

/** A packet of one stream, before its codec has looked at it. */
export interface OggPacket {
  bytes: Uint8Array;
  /** The offset of the page on which it starts, and whether it is the first to start there. */
  offset: number;
  isFirstOnPage: boolean;
}

/** Walks the pages of one stream to the file's last whole page. Throws at damage that has pages behind it. */
async function* readPages(file: ByteSource, offset: number, serial: number): AsyncGenerator<Page> {
  const source = withReadAhead(file);
  let previous: Page | undefined;
  let isPastStarts = false;
  while (offset < source.size) {
    // Bytes between pages do no harm. If they were a page of this stream, the numbers show it.
    const page: Page | null = (await readPage(source, offset)) ?? (await findPage(source, offset + 1));
    if (!page) return;
    if (page.startsStream && isPastStarts) {
      const reason = 'the file is chained: a second stream follows the first, which is not supported';
      throw new CrikitError('unsupported', reason, { format: FORMAT, offset: page.offset, hint: { code: 'convert' } });
    }
    isPastStarts ||= !page.startsStream;
    if (page.serial === serial) {
      // A recording of a broadcast has the headers, and then the pages from whenever it began.
      const joinsLate = previous?.granule === 0 && page.granule !== 0 && page.offset === offset;
      if (previous && page.sequence !== (previous.sequence + 1) >>> 0 && !joinsLate) {
        throw damaged(
          FORMAT,
          `page ${previous.sequence + 1} ${page.offset > offset ? 'fails its checksum' : 'is missing'}`,
          offset,
        );
      }
      yield (previous = page);
    }
    offset = page.end;
  }
}

/** Walks a stream's pages, each with the packets that end on it. A packet that started before `offset` is left out. */
export async function* readPackets(
  source: ByteSource,
  offset: number,
  serial: number,
): AsyncGenerator<[Page, OggPacket[]]> {
  let open: (Omit<OggPacket, 'bytes'> & { parts: Uint8Array[]; size: number }) | undefined;
  for await (const page of readPages(source, offset, serial)) {
    if (open && !page.isContinued) throw damaged(FORMAT, 'a packet breaks off at the end of its page', open.offset);
    const packets: OggPacket[] = [];
    let isStray = page.isContinued && !open;
    let isFirstOnPage = true;
    for (let segment = 0, start = 0, end = 0; segment < page.segments.length; segment++) {
      end += page.segments[segment];
      const endsPacket = page.segments[segment] < 255;
      if (!endsPacket && segment + 1 < page.segments.length) continue;
      if (!isStray) {
        open ??= { offset: page.offset, isFirstOnPage, parts: [], size: 0 };
        isFirstOnPage &&= open.offset !== page.offset;
        open.parts.push(page.body.subarray(start, end));
        checkLimit('the size of a packet', (open.size += end - start), MAX_PACKET_BYTES, {
          format: FORMAT,
          offset: open.offset,
        });
        if (endsPacket) {
          const bytes = open.parts.length === 1 ? open.parts[0] : concatBytes(open.parts);
          packets.push({ bytes, offset: open.offset, isFirstOnPage: open.isFirstOnPage });
          open = undefined;
        }
      }
      [start, isStray] = [end, false];
    }
    yield [page, packets];
  }
}
