import { type ByteSource, CrikitError, spoolInMemory } from '@crikit/core';
import { decode, type DecodeOptions } from '../decode.js';
import type { EncoderSettings } from '../format.js';
import { reportAbout } from '../tree/messages.js';
import type { TreeNode } from '../tree/node.js';
import { videoOf } from './encode-video.js';
import { type FfmpegInput, runFfmpeg } from './ffmpeg.js';
import { streamsOf } from './streams.js';
import { rateText } from './video-form.js';

/** Editors want AAC in an MP4. Matroska takes FLAC, in which a track comes back as it was. */
const WRAPPERS = {
  mp4: '-c:a aac -q:a 5 -c:s mov_text -movflags +faststart -f mp4',
  mkv: '-c:a flac -c:s srt -f matroska',
};
const DEMUXERS = { mpeg1: 'mpegvideo', mpeg2: 'mpegvideo', h264: 'h264', vp9: 'ivf' };
/** Near enough to lossless that the picture can be edited and encoded again. */
const PICTURE = '-c:v libx264 -preset veryfast -crf 12';

export type Wrapper = keyof typeof WRAPPERS;
export const isWrapper = (extension: string): extension is Wrapper => Object.hasOwn(WRAPPERS, extension);

/** A movie as a file for an editor or a player: its first video, every sound as crikit decodes it, and its subtitles. */
export async function exportMovie(
  movie: TreeNode,
  wrapper: Wrapper,
  options: DecodeOptions & Pick<EncoderSettings, 'spool'>,
): Promise<ByteSource> {
  const { format } = await movie.identify();
  if (!format.isMovie)
    throw new CrikitError('argument', `this is ${format.label}, and only a movie decodes to ${wrapper.toUpperCase()}`);
  await movie.container(options);
  const { pictures, sounds, subtitles } = await streamsOf(movie);
  if (pictures.length === 0) throw new CrikitError('unsupported', 'the movie has no video of a codec that is known');
  const [first] = pictures;
  const kept = new Set([first, ...sounds, ...subtitles]);
  for (const { name, entry } of (await movie.children()).filter((node) => !kept.has(node)))
    if (entry?.extension !== 'sbt') options.onNote?.(`${name} is left out; extracting gives it`);

  const video = await videoOf(first, options);
  const stated = first.entry?.details?.duration;
  const seconds = typeof stated === 'number' && stated > 0 ? stated : video.pictures.length / video.frameRate;
  // Under pulldown there are fewer pictures than frames.
  const isPulledDown = video.pictures.length < 0.99 * seconds * video.frameRate;
  const rate = rateText(isPulledDown ? video.pictures.length / seconds : video.frameRate);
  const inputs: FfmpegInput[] = [{ source: first.source, name: first.name, options: ['-f', DEMUXERS[video.codec]] }];
  for (const sound of sounds) {
    const own = { ...options, ...reportAbout(sound, options), onProgress: undefined };
    inputs.push({
      source: await (options.spool ?? spoolInMemory)((sink) => decode(sound, sink, own)),
      name: `${sound.entry?.id ?? ''}.wav`,
    });
  }
  for (const { source, name } of subtitles) inputs.push({ source, name, options: ['-f', 'srt'] });
  const filters = `settb=AVTB,setpts=N/(${rate})/TB,pad=ceil(iw/2)*2:ceil(ih/2)*2,format=yuv420p`;
  const maps = inputs.flatMap((_input, at) => ['-map', String(at)]);
  const job = {
    inputs,
    options: [...maps, ...`-vf ${filters} -r ${rate} ${PICTURE} ${WRAPPERS[wrapper]}`.split(' ')],
    outputName: `movie.${wrapper}`,
    seconds,
  };
  return runFfmpeg(
    job,
    options,
    `writing ${wrapper.toUpperCase()}`,
    'take its inputs from extracting and decoding the movie',
  );
}
