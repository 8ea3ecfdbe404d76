import { hasSignature, viewOf } from '@crikit/core';
import type { OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis';
import { damaged } from '../damage.js';
import { type Decoder, FULL_SCALE } from '../packets/packet-stream.js';
import { readVorbisComments } from '../tags/vorbis-comments.js';
import { badHeader, type OggCodec, type OggMapping } from './ogg-codec.js';
import { FORMAT } from './pages.js';
import { vorbisChannels } from './vorbis-channels.js';

const SIGNATURE = '\x01vorbis';
const IDENTIFICATION_BYTES = 30;
/** A mode is a flag for long blocks, 32 bits that are zero, and 8 bits for a mapping's number, which is under 64. */
const MODE_BITS = 41;
const MODE_COUNT_BITS = 6;

/**
 * Whether each mode has long blocks. The modes and their count end the setup header, so they are read from its end,
 * which spares parsing the codebooks before them.
 */
function readModes(setup: Uint8Array): boolean[] {
  const bitsAt = (start: number, count: number): number => {
    let value = 0;
    for (let bit = start + count - 1; bit >= start; bit--) value = value * 2 + ((setup[bit >> 3] >> (bit & 7)) & 1);
    return value;
  };
  const lastByte = setup.findLastIndex((byte) => byte !== 0);
  const framingBit = lastByte * 8 + 31 - Math.clz32(setup[lastByte]);
  const flags: boolean[] = [];
  let modes: boolean[] = [];
  for (let at = framingBit - MODE_BITS; at >= MODE_COUNT_BITS && flags.length < 64; at -= MODE_BITS) {
    if (bitsAt(at + 1, 32) !== 0 || bitsAt(at + 33, 8) >= 64) break;
    flags.unshift(bitsAt(at, 1) === 1);
    if (bitsAt(at - MODE_COUNT_BITS, MODE_COUNT_BITS) + 1 === flags.length) modes = [...flags];
  }
  if (modes.length === 0) throw badHeader("Vorbis's setup header has no modes");
  return modes;
}

async function openDecoder(identification: Uint8Array, vorbisSetup: Uint8Array): Promise<Decoder> {
  const decoder = new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder();
  await decoder.ready;
  // The library takes packets only as parsed pages, of which it reads no more than these fields.
  const asPage = (packets: Uint8Array[]): unknown => ({
    data: identification,
    codecFrames: packets.map((data) => ({ data, header: { vorbisSetup } })),
  });
  return {
    decode: (packets) => decoder.decodeOggPages([asPage(packets)] as Parameters<OggVorbisDecoder['decodeOggPages']>[0]),
    free: () => decoder.free(),
  };
}

function open([identification, comments, setup]: Uint8Array[]): OggCodec {
  if (
    identification.length < IDENTIFICATION_BYTES ||
    !hasSignature(comments, '\x03vorbis') ||
    !hasSignature(setup, '\x05vorbis')
  ) {
    throw badHeader('the stream does not start with the three headers of Vorbis');
  }
  const channels = identification[11];
  const [short, long] = [1 << (identification[28] & 15), 1 << (identification[28] >> 4)];
  if (short < 64 || short > long || long > 8192)
    throw badHeader(`Vorbis cannot have blocks of ${short} and ${long} samples`);
  const blockSizes = readModes(setup).map((isLong) => (isLong ? long : short));
  const modeMask = 2 ** Math.ceil(Math.log2(blockSizes.length)) - 1;
  const { speakers, order } = vorbisChannels(channels);
  return {
    channels,
    sampleRate: viewOf(identification).getUint32(12, true),
    speakers,
    tags: readVorbisComments(comments.subarray(SIGNATURE.length)),
    details: { codec: 'vorbis' },
    codec: { ...FULL_SCALE, order, warmUp: 0, openDecoder: () => openDecoder(identification, setup) },
    preSkip: 0,
    needsPrimer: true,
    newCounter() {
      let previous = 0;
      return (packet, offset) => {
        if (packet.length === 0 || packet[0] & 1) return null;
        const size = blockSizes.at((packet[0] >> 1) & modeMask);
        if (!size) throw damaged(FORMAT, 'a packet has a mode that the headers do not define', offset);
        // The samples are those from the middle of the last block to the middle of this one.
        const samples = previous && (previous + size) / 4;
        previous = size;
        return samples;
      };
    },
  };
}

export const VORBIS: OggMapping = { signature: SIGNATURE, headerCount: 3, open };
