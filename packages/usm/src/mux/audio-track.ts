import { readAdxHeader } from '@crikit/adx';
import { toTrack } from '@crikit/adx-encoder/internal';
import { SFA_AUDIO_OFFSET } from '@crikit/adx/internal';
import { type ByteSource, CrikitError, hasSignature, type TaskOptions } from '@crikit/core';
import { openHca } from '@crikit/hca';
import { FRAME_SAMPLES, readHeader } from '@crikit/hca/internal';
import { CriUsm } from '@crikit/parsers/cri_usm';
import { FORMAT, type StreamName, TICKS_PER_SECOND } from '../chunks.js';
import { type Stream, ticksPerSecondOf } from '../movie.js';
import type { Packet, Track } from './track.js';

/** An ADX is cut about as often as a picture is shown at 29.97 a second. */
const ADX_CHUNK_TICKS = 100;

/** A sound's frames, and how many go into each chunk. */
interface Framing {
  source: ByteSource;
  headerBytes: number;
  frameBytes: number;
  frameCount: number;
  framesPerSecond: number;
  cells: Record<string, number> & { total_samples: number; sampling_rate: number };
  hcaHeader?: Uint8Array;
}

export async function audioCodecOf(source: ByteSource): Promise<'adx' | 'hca' | undefined> {
  const head = await source.read(0, 5);
  if (hasSignature(head, '\x80\0')) return head[4] < 0x10 ? 'adx' : undefined;
  return hasSignature(
    head.map((byte) => byte & 0x7f),
    'HCA\0',
  )
    ? 'hca'
    : undefined;
}

async function adxFraming(adx: ByteSource, was: Stream | undefined, options: TaskOptions): Promise<Framing> {
  const like =
    was && (await audioCodecOf(was.stored)) === 'adx' ? await readAdxHeader(was.stored).catch(() => null) : null;
  const source = await toTrack(adx, like && !like.loop ? like.audioOffset : SFA_AUDIO_OFFSET, options);
  const { channels, sampleRate, sampleCount, blockBytes, bitsPerSample, audioOffset } = await readAdxHeader(source);
  const frameSamples = Math.floor((8 * (blockBytes - 2)) / bitsPerSample);
  return {
    ...{ source, headerBytes: audioOffset, frameBytes: channels * blockBytes },
    ...{ frameCount: Math.ceil(sampleCount / frameSamples), framesPerSecond: sampleRate / frameSamples },
    cells: {
      audio_codec: CriUsm.AudioCodec.ADX,
      sampling_rate: sampleRate,
      total_samples: sampleCount,
      num_channels: channels,
    },
  };
}

async function hcaFraming(source: ByteSource): Promise<Framing> {
  const { channels, sampleRate, sampleCount, loop } = await openHca(source);
  if (loop)
    throw new CrikitError('unsupported', "the HCA has a loop, which a movie's track must not", {
      format: FORMAT,
      hint: { code: 'drop-loop' },
    });
  const { bytes, coding, format } = await readHeader(source);
  return {
    ...{ source, headerBytes: bytes.length, hcaHeader: bytes, frameBytes: coding.lenFrame },
    ...{ frameCount: format.numFrames, framesPerSecond: sampleRate / FRAME_SAMPLES },
    cells: {
      audio_codec: CriUsm.AudioCodec.HCA,
      sampling_rate: sampleRate,
      total_samples: sampleCount,
      num_channels: channels,
    },
  };
}

/** Cuts a sound into its header, whole frames, and any footer. An HCA has a frame to a chunk. */
export async function audioTrack(
  name: StreamName,
  sound: ByteSource,
  was: Stream | undefined,
  options: TaskOptions,
): Promise<Track> {
  const codec = await audioCodecOf(sound);
  if (!codec)
    throw new CrikitError('unsupported', 'the audio is not ADX or HCA', {
      format: FORMAT,
      hint: { code: 'encode-first' },
    });
  if (codec === 'hca' && was?.header?.table && !was.header.table.column('audio_codec'))
    throw new CrikitError('unsupported', 'the movie is from before HCA, and its player takes every track for ADX', {
      format: FORMAT,
      hint: { code: 'encode-again' },
    });
  const framing = await (codec === 'adx' ? adxFraming(sound, was, options) : hcaFraming(sound));
  const { source, headerBytes, frameBytes, framesPerSecond, cells, hcaHeader } = framing;
  const frameCount = Math.min(framing.frameCount, Math.floor((source.size - headerBytes) / frameBytes));
  const [ticksPerSecond, rate] = [
    was ? ticksPerSecondOf(was) : TICKS_PER_SECOND,
    was?.chunks.at(0)?.rate ?? TICKS_PER_SECOND,
  ];
  const framesInChunk = codec === 'hca' ? 1 : Math.max(1, (framesPerSecond * ADX_CHUNK_TICKS) / TICKS_PER_SECOND);
  const packets: Packet[] = [{ size: headerBytes, time: 0, rate }];
  function add(size: number): void {
    packets.push({
      size,
      time: Math.round(((packets.length - 1) * framesInChunk * ticksPerSecond) / framesPerSecond),
      rate,
    });
  }
  for (let done = 0; done < frameCount;) {
    const next = Math.min(frameCount, Math.floor(packets.length * framesInChunk));
    add((next - done) * frameBytes);
    done = next;
  }
  const footerBytes = source.size - headerBytes - frameCount * frameBytes;
  if (footerBytes > 0) add(footerBytes);
  const facts = {
    cells,
    hcaHeader,
    seconds: cells.total_samples / cells.sampling_rate,
    bytesPerSecond: frameBytes * framesPerSecond,
  };
  return { ...name, was, source, packets, ticksPerSecond, facts };
}
