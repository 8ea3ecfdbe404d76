import { type ByteSource, CrikitError, type TaskOptions } from '@crikit/core';
import { CriUsm } from '@crikit/parsers/cri_usm';
import { scanVideo, type VideoCodec } from '@crikit/video';
import { FORMAT, type StreamName, TICKS_PER_SECOND } from '../chunks.js';
import { factsOf, frameRateOf, type Stream, ticksPerSecondOf } from '../movie.js';
import type { Track } from './track.js';

export const VIDEO_CODECS: Partial<Record<VideoCodec, number>> = {
  mpeg1: CriUsm.VideoCodec.MPEG_1,
  h264: CriUsm.VideoCodec.H264,
  vp9: CriUsm.VideoCodec.VP9,
};
/** Headers round 30000/1001 to 29.97, and IVF files to milliseconds. 29.97 and 30 are twice as far apart. */
const SAME_RATE = 0.0005;

export const isSameRate = (a: number, b: number): boolean => Math.abs(a / b - 1) < SAME_RATE;

/** Cuts a video into its pictures, one to a chunk. */
export async function videoTrack(
  name: StreamName,
  source: ByteSource,
  was: Stream | undefined,
  options: TaskOptions,
): Promise<Track> {
  const video = await scanVideo(source, options);
  const codec = video && VIDEO_CODECS[video.codec];
  if (!video || !codec) {
    throw new CrikitError(
      'unsupported',
      `the video is ${video ? 'MPEG-2, and ' : ''}not a bare MPEG-1, H.264 or VP9 stream`,
      {
        format: FORMAT,
        hint: 'Make one with: ffmpeg -i INPUT -an -c:v mpeg1video -q:v 3 -f mpeg1video video.m1v',
      },
    );
  }
  const [oldRate, old] = [was && frameRateOf(was), was && factsOf(was)];
  const isRateKept = oldRate !== undefined && isSameRate(video.frameRate ?? oldRate, oldRate);
  const thousandths = Math.round(1000 * ((isRateKept ? oldRate : video.frameRate) ?? 0));
  if (thousandths === 0)
    throw new CrikitError('unsupported', 'the video does not state its frame rate', { format: FORMAT });

  const frameRate = thousandths / 1000;
  const rate = (isRateKept ? was?.chunks.at(0)?.rate : undefined) ?? Math.round(100 * frameRate);
  const ticksPerSecond = was && isRateKept ? ticksPerSecondOf(was) : TICKS_PER_SECOND;
  const packets = video.pictures.map(({ size, isKey }, at) => ({
    size,
    isKey,
    rate,
    time: Math.round((at * ticksPerSecond) / frameRate),
  }));
  const { width, height, dcBits } = video;
  const isSizeKept = old?.integer('width') === width && old.integer('height') === height;
  const cells = {
    ...(!isSizeKept && { width, height, mat_width: width, mat_height: height, disp_width: width, disp_height: height }),
    ...(!isRateKept && { framerate_n: thousandths, framerate_d: 1000 }),
    ...(dcBits !== undefined && { mpeg_dcprec: dcBits }),
    mpeg_codec: codec,
    total_frames: packets.length,
  };
  return { ...name, was, source, packets, ticksPerSecond, facts: { cells, seconds: packets.length / frameRate } };
}
