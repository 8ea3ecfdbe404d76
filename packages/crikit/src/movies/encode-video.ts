import { type ByteSource, CrikitError, type TaskOptions } from '@crikit/core';
import { scanVideo, type Video } from '@crikit/video';
import type { TreeNode } from '../tree/node.js';
import { type Ffmpeg, type FfmpegJob, lacksStream, runFfmpeg } from './ffmpeg.js';
import { groupLengthOf, type Rates, ratesOf, rateText } from './video-form.js';

const H264_PROFILES: Partial<Record<number, string>> = { 66: 'baseline', 77: 'main', 100: 'high' };
const LONGEST_MPEG_GROUP = 600;
/** A buffer lets one second have somewhat more than the peak rate. Beyond this the encoder has not kept to it. */
const MOST_OVER_PEAK = 1.6;

/** Scales to fit and pads with black. A picture of the very size is left alone, since editors forget the pixels' shape. */
function fitting({ width, height, pixelAspect }: Video): string[] {
  const [w, h] = [width + (width % 2), height + (height % 2)];
  const shape = Number(((width * pixelAspect) / height).toFixed(4));
  const side = (full: number, share: string): string =>
    `'if(eq(iw,${w})*eq(ih,${h}),${full},max(2,2*round(${full / 2}*min(1,${share}))))'`;
  return [
    `scale=${side(w, `dar/${shape}`)}:${side(h, `${shape}/dar`)}`,
    `pad=${w}:${h}:(ow-iw)/2:(oh-ih)/2`,
    ...(w === width && h === height ? [] : [`scale=${width}:${height}`]),
    `setsar=${Number(pixelAspect.toFixed(4))}`,
  ];
}

/** Groups are closed and of one length, so that a player can start at any key frame. */
function encoderOptions(video: Video, { mean, peak, buffer }: Rates): [options: string, extension: string] {
  const kilobits = (bits: number): string => `${Math.max(1, Math.floor(bits / 1000))}k`;
  const [group, limit] = [groupLengthOf(video), `-maxrate ${kilobits(peak)} -bufsize ${kilobits(buffer)}`];
  const { codec, profile = 0, level, hasBPictures } = video;
  const [between, bitRate] = [`-bf ${hasBPictures ? 2 : 0}`, `-b:v ${kilobits((mean + peak) / 2)}`];
  if (codec === 'vp9')
    return [`-c:v libvpx-vp9 -cpu-used 4 -row-mt 1 ${bitRate} ${limit} -g ${group} -keyint_min ${group} -f ivf`, 'ivf'];
  if (codec === 'h264') {
    const form = `-profile:v ${H264_PROFILES[profile] ?? 'high'} -level ${level ?? 41} ${between}`;
    return [`-c:v libx264 ${form} -crf 16 ${limit} -g ${group} -sc_threshold 0 -f h264`, 'h264'];
  }
  const groups = `-g ${Math.min(group, LONGEST_MPEG_GROUP)} ${between} -flags +cgop -mpv_flags +strict_gop -sc_threshold 1000000000`;
  return [`-c:v ${codec}video ${bitRate} ${limit} ${groups} -f ${codec}video`, codec === 'mpeg1' ? 'm1v' : 'm2v'];
}

/** A movie's video stream, at the rate that its movie states. */
export async function videoOf(stream: TreeNode, { signal }: TaskOptions): Promise<Video & { frameRate: number }> {
  if (stream.damage) throw stream.damage;
  const video = await scanVideo(stream.source, { signal });
  const stated = stream.entry?.details?.frameRate;
  const frameRate = typeof stated === 'number' ? stated : video?.frameRate;
  if (video && frameRate) return { ...video, frameRate };
  throw new CrikitError('unsupported', `the ${video ? 'frame rate' : 'codec'} of the movie's video is not known`);
}

/** Has FFmpeg encode the picture of any file like a movie's stream. */
export async function encodeVideoLike(
  content: TreeNode,
  target: TreeNode,
  options: TaskOptions & { ffmpeg?: Ffmpeg },
): Promise<ByteSource> {
  const original = await videoOf(target, options);
  const { pictures, frameRate } = original;
  const rates = ratesOf(pictures, frameRate);
  const [encoder, extension] = encoderOptions(original, rates);
  const filters = [`fps=${rateText(frameRate)}`, 'format=yuv420p', ...fitting(original)];
  // A bare stream has no times, and FFmpeg would guess its rate.
  const ownRate = content.entry?.details?.frameRate;
  const job: FfmpegJob = {
    inputs: [
      {
        source: content.source,
        name: content.name || 'INPUT',
        location: content.location,
        options: typeof ownRate === 'number' ? ['-r', rateText(ownRate)] : [],
      },
    ],
    options: ['-map', '0:V:0', '-vf', filters.join(','), ...encoder.split(' ')],
    outputName: `video.${extension}`,
    seconds: pictures.length / frameRate,
  };
  const source = await runFfmpeg(
    job,
    options,
    'encoding video like the original',
    `give ${job.outputName} for ${target.path}`,
  ).catch((error: unknown) => {
    throw lacksStream(error)
      ? new CrikitError('unsupported', 'the entry is video, and the new file has none', { cause: error })
      : error;
  });
  const made = await scanVideo(source, { signal: options.signal });
  if (made?.codec !== original.codec)
    throw new CrikitError('unsupported', 'FFmpeg did not write the video that it was asked for');
  const excess = ratesOf(made.pictures, frameRate).peak / rates.peak;
  if (excess > MOST_OVER_PEAK)
    options.onWarning?.(
      new CrikitError(
        'argument',
        `the new video's busiest second has ${excess.toFixed(1)} times the bits of the original's, so it may stutter`,
      ),
    );
  return source;
}
