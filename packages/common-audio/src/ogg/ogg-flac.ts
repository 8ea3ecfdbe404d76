import { damaged } from '../damage.js';
import { flacCodec } from '../flac/flac-codec.js';
import { crc16, readFrameHeader } from '../flac/frame-header.js';
import { BLOCK_HEADER_BYTES, flacSpeakers, readStreamInfo } from '../flac/stream-info.js';
import { readVorbisComments } from '../tags/vorbis-comments.js';
import type { OggCodec, OggMapping } from './ogg-codec.js';
import { FORMAT } from './pages.js';

/** The signature, a version, a count of headers, `fLaC` and a block's header come first. */
const STREAM_INFO_OFFSET = 17;

function open([first, comments]: Uint8Array[]): OggCodec {
  const info = readStreamInfo(first.subarray(STREAM_INFO_OFFSET), { format: FORMAT, offset: 0 });
  const tags = readVorbisComments(comments.subarray(BLOCK_HEADER_BYTES));
  return {
    channels: info.channels,
    sampleRate: info.sampleRate,
    speakers: flacSpeakers(info, tags),
    tags,
    details: { codec: 'flac', bitsPerSample: info.bitsPerSample },
    codec: flacCodec(info, FORMAT),
    preSkip: 0,
    needsPrimer: false,
    newCounter: () => (packet, offset) => {
      // Further blocks of metadata may follow the comments, and none starts as a frame does.
      if (packet[0] !== 0xff) return null;
      const header = readFrameHeader(packet, 0, info);
      if (!header || crc16(packet) !== 0) throw damaged(FORMAT, 'a FLAC frame fails its checksum', offset);
      return header.samples;
    },
  };
}

export const OGG_FLAC: OggMapping = { signature: '\x7fFLAC', headerCount: 2, open };
