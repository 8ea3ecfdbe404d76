import {
  type ByteSource,
  checkLimit,
  CrikitError,
  hasSignature,
  LIMITS,
  printable,
  type ReportOptions,
} from '@crikit/core';
import { cutBeforeAudio, damaged } from '../damage.js';
import { badHeader, type OggCodec, type OggMapping } from './ogg-codec.js';
import { OGG_FLAC } from './ogg-flac.js';
import { readPackets } from './ogg-packets.js';
import { OPUS } from './opus.js';
import { findPage, FORMAT, type Page, readPage } from './pages.js';
import { VORBIS } from './vorbis.js';

const MAPPINGS = [VORBIS, OPUS, OGG_FLAC];
const MAX_STREAMS = 256;
const OTHER_CODECS = [
  ['Speex   ', 'Speex'],
  ['\x80theora', 'Theora video'],
  ['BBCD', 'Dirac video'],
  ['OVP80', 'VP8 video'],
  ['CELT    ', 'CELT'],
  ['PCM     ', 'OggPCM'],
  ['fLaC', 'FLAC in its mapping from before version 1.1.1'],
  ['\x01audio', 'OGM audio'],
  ['\x01video', 'OGM video'],
  ['fishead', 'a Skeleton index'],
];

/** The stream of a file that is read. */
export interface OggStream extends OggCodec {
  serial: number;
  headerCount: number;
}

function nameOf({ body }: Page): string {
  const known = OTHER_CODECS.find(([signature]) => hasSignature(body, signature))?.[1];
  return known ?? `an unknown codec that starts with "${printable(String.fromCharCode(...body.subarray(0, 8)))}"`;
}

/** The first page of each stream. They all come before any other page. */
async function readFirstPages(source: ByteSource): Promise<Page[]> {
  const pages: Page[] = [];
  for (let page = await readPage(source, 0); page?.startsStream; page = await readPage(source, page.end)) {
    checkLimit('the number of streams', pages.push(page), MAX_STREAMS, { format: FORMAT, offset: page.offset });
  }
  if (pages.length > 0) return pages;
  if (!hasSignature(await source.read(0, 4), 'OggS')) throw badHeader('the file does not start with OggS');
  throw (await findPage(source, 0))
    ? damaged(FORMAT, 'its first page is missing or fails its checksum', 0)
    : cutBeforeAudio(FORMAT, source.size);
}

async function chooseStream(
  source: ByteSource,
  options: ReportOptions,
): Promise<{ serial: number; mapping: OggMapping }> {
  const pages = await readFirstPages(source);
  const streams = pages.flatMap(({ serial, body }) =>
    MAPPINGS.filter(({ signature }) => hasSignature(body, signature)).map((mapping) => ({ serial, mapping })),
  );
  if (streams.length === 0) {
    const reason = `it holds ${[...new Set(pages.map(nameOf))].join(' and ')}, and only Vorbis, Opus and FLAC are supported`;
    throw new CrikitError('unsupported', reason, { format: FORMAT, hint: { code: 'convert' } });
  }
  if (streams.length > 1)
    options.onNote?.(`the Ogg file has ${streams.length} streams of audio, and the first is read`);
  return streams[0];
}

/** Reads the headers of a file's first stream of audio. */
export async function readHeaders(source: ByteSource, options: ReportOptions): Promise<OggStream> {
  const { serial, mapping } = await chooseStream(source, options);
  const headers: Uint8Array[] = [];
  for await (const [, packets] of readPackets(source, 0, serial)) {
    if (headers.push(...packets.map(({ bytes }) => bytes)) < mapping.headerCount) continue;
    const stream = mapping.open(headers);
    if (stream.channels === 0) throw badHeader('the number of channels is 0');
    if (stream.sampleRate === 0) throw badHeader('the sample rate is 0');
    checkLimit('the sample rate', stream.sampleRate, LIMITS.sampleRate, { format: FORMAT });
    return { ...stream, serial, headerCount: mapping.headerCount };
  }
  throw cutBeforeAudio(FORMAT, source.size);
}
