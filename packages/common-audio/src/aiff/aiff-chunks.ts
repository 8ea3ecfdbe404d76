import {
  type ByteSource,
  checkLimit,
  CrikitError,
  readWithSchema,
  type ReportOptions,
  sliceSource,
} from '@crikit/core';
import { Aiff } from '@crikit/parsers/aiff';
import type { KaitaiStream } from '@crikit/parsers/runtime';
import { cutBeforeAudio } from '../damage.js';
import { readId3v2 } from '../tags/id3v2.js';
import type { Tags } from '../tags/loop-tags.js';

export const FORMAT = 'aiff';

/** The chunks of an AIFF that matter to its sound. */
export interface AiffChunks {
  isAifc: boolean;
  common: Aiff.Common;
  /** Where the body of `COMM` is, for errors. */
  commonOffset: number;
  /** The samples, as far as the file goes. */
  data: ByteSource;
  /** Whether the writer could not go back to fill in the sizes. */
  isStreamed: boolean;
  markers?: Aiff.MarkerTable;
  instrument?: Aiff.Instrument;
  layout?: Aiff.ChannelLayout;
  tags?: Tags;
}

const FORM_BYTES = 12;
const HEADER_BYTES = 8;
const SOUND_HEADER_BYTES = 8;
/** Room for tens of thousands of markers. */
const MAX_BODY_BYTES = 1 << 20;
const MAX_CHUNKS = 4096;
/** Writers that cannot seek put 0, or a size near 2 or 4 GiB. */
const UNKNOWN_SIZE_FROM = 0x7e000000;

/** Steps through an AIFF's chunks, reading only their headers and the small bodies that are needed. */
export async function readChunks(source: ByteSource, options: ReportOptions): Promise<AiffChunks> {
  const parse = async <T>(offset: number, size: number, read: (stream: KaitaiStream) => T): Promise<T> =>
    readWithSchema(await source.read(offset, Math.min(size, MAX_BODY_BYTES)), { format: FORMAT, offset }, read);
  /** The sound can be read without these chunks, so damage to one is only a warning. */
  const parseExtra: <T>(...args: Parameters<typeof parse<T>>) => Promise<T | undefined> = (...args) =>
    parse(...args).catch((error: unknown) => {
      if (!(error instanceof CrikitError) || error.code === 'io') throw error;
      options.onWarning?.(error);
      return undefined;
    });
  const { isAifc } = await parse(0, FORM_BYTES, (stream) => new Aiff(stream));

  const found: Partial<AiffChunks> = {};
  let next = FORM_BYTES;
  for (let count = 1; next + HEADER_BYTES <= source.size; count++) {
    const { tag, lenBody, isOpenEnded } = await parse(next, HEADER_BYTES, (stream) => new Aiff.ChunkHeader(stream));
    if (tag === 0) break;
    checkLimit('the number of chunks', count, MAX_CHUNKS, { format: FORMAT, offset: next });
    const offset = next + HEADER_BYTES;
    const size = isOpenEnded ? source.size - offset : lenBody;
    next = offset + size + (size % 2);
    if (tag === Aiff.ChunkTag.COMMON && !found.common) {
      found.common = await parse(offset, size, (stream) => new Aiff.Common(stream));
      found.commonOffset = offset;
    } else if (tag === Aiff.ChunkTag.SOUND && !found.data) {
      const skipped =
        SOUND_HEADER_BYTES + (await parse(offset, SOUND_HEADER_BYTES, (stream) => new Aiff.Sound(stream))).lenGap;
      found.data = sliceSource(source, offset + skipped, size - skipped);
      found.isStreamed = isOpenEnded || (size >= UNKNOWN_SIZE_FROM && next > source.size);
    } else if (tag === Aiff.ChunkTag.MARKERS) {
      found.markers = await parseExtra(offset, size, (stream) => new Aiff.MarkerTable(stream));
    } else if (tag === Aiff.ChunkTag.INSTRUMENT) {
      found.instrument = await parseExtra(offset, size, (stream) => new Aiff.Instrument(stream));
    } else if (tag === Aiff.ChunkTag.CHANNELS) {
      found.layout = await parseExtra(offset, size, (stream) => new Aiff.ChannelLayout(stream));
    } else if (tag === Aiff.ChunkTag.ID3) {
      found.tags = await readId3v2(sliceSource(source, offset, size));
    }
  }

  // An AIFF without samples needs no SSND.
  const { common, commonOffset = 0, isStreamed = false } = found;
  const data = found.data ?? (common?.numSamples === 0 ? sliceSource(source, 0, 0) : undefined);
  if (common && data) return { ...found, isAifc, common, commonOffset, data, isStreamed };
  if (next !== source.size) throw cutBeforeAudio(FORMAT, source.size);
  throw new CrikitError('malformed', `there is no ${common ? 'SSND' : 'COMM'} chunk`, { format: FORMAT });
}
