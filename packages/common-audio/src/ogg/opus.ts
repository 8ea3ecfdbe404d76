import { CrikitError, hasSignature, viewOf } from '@crikit/core';
import { damaged } from '../damage.js';
import { type Decoder, FULL_SCALE } from '../packets/packet-stream.js';
import { toWavOrder } from '../speaker-order.js';
import { readVorbisComments } from '../tags/vorbis-comments.js';
import { badHeader, type OggCodec, type OggMapping } from './ogg-codec.js';
import { FORMAT } from './pages.js';
import { vorbisChannels } from './vorbis-channels.js';

/** Opus counts and decodes at this rate, whatever its encoder was given. */
const SAMPLE_RATE = 48000;
const HEAD_BYTES = 19;
const COMMENT_SIGNATURE = 'OpusTags';
const MAX_PACKET_SAMPLES = 5760;
const SILENT_CHANNEL = 255;
/** The library has this much room for a packet for each channel that it is told of. */
const ROOM_BYTES = 3840;

/** How the channels are spread over the streams that share each packet. */
interface Streams {
  streamCount: number;
  coupledStreamCount: number;
  table: number[];
}

function readStreams(head: Uint8Array, channels: number, family: number): Streams {
  if (family === 0) {
    if (channels > 2) throw badHeader(`Opus cannot have ${channels} channels without a table of them`);
    return { streamCount: 1, coupledStreamCount: channels - 1, table: [0, 1].slice(0, channels) };
  }
  if (![1, 2, 255].includes(family)) {
    const reason = `Opus with channel mapping family ${family} is not supported`;
    throw new CrikitError('unsupported', reason, { format: FORMAT, hint: { code: 'convert' } });
  }
  const [streamCount, coupledStreamCount, ...table] = head.subarray(HEAD_BYTES, HEAD_BYTES + 2 + channels);
  const decoded = streamCount + coupledStreamCount;
  const fits = table.length === channels && table.every((index) => index < decoded || index === SILENT_CHANNEL);
  if (!fits || streamCount === 0 || coupledStreamCount > streamCount || decoded > 255) {
    throw badHeader("Opus's table of channels does not fit its streams");
  }
  return { streamCount, coupledStreamCount, table };
}

/** The samples of a packet. Its first byte gives the length of its frames, and their number or where to find it. */
function samplesOf(packet: Uint8Array): number {
  const config = packet[0] >> 3;
  const [silk, hybrid, celt] = [[480, 960, 1920, 2880][config & 3], 480 << (config & 1), 120 << (config & 3)];
  return (config < 12 ? silk : config < 16 ? hybrid : celt) * [1, 2, 2, packet[1] & 63][packet[0] & 3];
}

async function openDecoder({ table, ...streams }: Streams, largestPacketBytes: number): Promise<Decoder> {
  const { OpusDecoder } = await import('opus-decoder');
  // Silent channels are added to make room for long packets at high bit rates.
  const channels = Math.min(255, Math.max(table.length, Math.ceil(largestPacketBytes / ROOM_BYTES)));
  const channelMappingTable = Array.from({ length: channels }, (_none, channel) => table.at(channel) ?? SILENT_CHANNEL);
  const decoder = new OpusDecoder({ ...streams, channels, channelMappingTable });
  await decoder.ready;
  return { decode: (packets) => decoder.decodeFrames(packets), free: () => decoder.free() };
}

function open([head, comments]: Uint8Array[]): OggCodec {
  if (head.length < HEAD_BYTES || !hasSignature(comments, COMMENT_SIGNATURE)) {
    throw badHeader('the stream does not start with the two headers of Opus');
  }
  const view = viewOf(head);
  const [channels, family] = [head[9], head[18]];
  const streams = readStreams(head, channels, family);
  const { speakers, order } = family <= 1 ? vorbisChannels(channels) : toWavOrder(undefined, channels);
  const gain = 10 ** (view.getInt16(16, true) / 256 / 20);
  let largestPacketBytes = 0;
  return {
    channels,
    sampleRate: SAMPLE_RATE,
    speakers,
    tags: readVorbisComments(comments.subarray(COMMENT_SIGNATURE.length)),
    details: { codec: 'opus', originalSampleRate: view.getUint32(12, true) || undefined },
    codec: {
      ...FULL_SCALE,
      scale: FULL_SCALE.scale * gain,
      order,
      // A decoder that starts late comes close to one that ran from the start, but need never equal it.
      warmUp: Infinity,
      openDecoder: () => openDecoder(streams, largestPacketBytes),
    },
    preSkip: view.getUint16(10, true),
    needsPrimer: false,
    newCounter: () => (packet, offset) => {
      const samples = packet.length > 0 ? samplesOf(packet) : 0;
      if (samples === 0 || samples > MAX_PACKET_SAMPLES)
        throw damaged(FORMAT, `a packet of Opus holds ${samples} samples`, offset);
      largestPacketBytes = Math.max(largestPacketBytes, packet.length);
      return samples;
    },
  };
}

export const OPUS: OggMapping = { signature: 'OpusHead', headerCount: 2, open };
