// A file from a video editor takes the place of one video stream, or of a whole movie's picture and sound.
import { type ByteSource, CrikitError, plural } from '@crikit/core';
import { givenSettings, reportUnused } from '../encoding/settings.js';
import { encodeVideoLike } from '../movies/encode-video.js';
import { lacksStream, runFfmpeg, soundJob } from '../movies/ffmpeg.js';
import { streamsOf } from '../movies/streams.js';
import { reportAbout } from '../tree/messages.js';
import { openTree, type TreeNode } from '../tree/node.js';
import type { Prepared, ReplaceOptions } from './prepared.js';

/** Makes a new file fit to replace one stream. */
type Preparer = (stream: TreeNode, content: TreeNode, options: ReplaceOptions) => Promise<Prepared>;

export async function prepareVideo(target: TreeNode, content: TreeNode, options: ReplaceOptions): Promise<Prepared> {
  for (const name of givenSettings(options)) reportUnused(name, 'the entry is video', options);
  // Not every FFmpeg reads CRI's movies, and none reads a masked one.
  const inner = (await content.format())?.isMovie ? (await streamsOf(content)).pictures.at(0) : undefined;
  return { action: 'encoded', source: await encodeVideoLike(inner ?? content, target, options) };
}

async function trackOf(
  { source, name, location }: TreeNode,
  track: number,
  options: ReplaceOptions,
): Promise<ByteSource | null> {
  try {
    return await runFfmpeg(soundJob({ source, name, location }, track), options, "reading the new file's sound");
  } catch (error) {
    if (lacksStream(error)) return null;
    throw error;
  }
}

/** The file's picture replaces the movie's first video, and its audio tracks the movie's, in order. */
export async function prepareMovie(
  movie: TreeNode,
  content: TreeNode,
  prepare: Preparer,
  options: ReplaceOptions,
): Promise<Prepared> {
  const { pictures, sounds } = await streamsOf(movie);
  if (pictures.length === 0) throw new CrikitError('unsupported', 'the movie has no video of a codec that is known');
  const changes = new Map<number, ByteSource>();
  async function change(stream: TreeNode, file: TreeNode, own: ReplaceOptions): Promise<void> {
    const prepared = await prepare(stream, file, own);
    if (prepared.action !== 'unchanged' && stream.entry) changes.set(stream.entry.index, prepared.source);
  }
  const withoutSettings = {
    ...options,
    ...Object.fromEntries(givenSettings(options).map((name) => [name, undefined])),
    key: undefined,
    keys: [],
  };
  await change(pictures[0], content, withoutSettings);

  let count = 0;
  for (let flac; !(await content.format())?.isVideo && (flac = await trackOf(content, count, options)); count++) {
    if (count === sounds.length) {
      options.onWarning?.(
        new CrikitError(
          'argument',
          `the movie has ${plural(count, 'audio track')}, so the new file's further ones are left out`,
        ),
      );
      break;
    }
    await change(sounds[count], openTree(flac), {
      ...options,
      ...reportAbout(sounds[count], options),
      onProgress: undefined,
    });
  }
  const names = (nodes: readonly TreeNode[]): string => nodes.map(({ entry }) => entry?.id).join(' and ');
  const kept = count < sounds.length ? `; the sound of ${names(sounds.slice(count))} is kept` : '';
  options.onNote?.(`it takes the place of ${names([pictures[0], ...sounds.slice(0, count)])}${kept}`);
  const edited = changes.size > 0 ? await (await movie.container()).edit?.(changes, options) : undefined;
  return edited ? { action: 'encoded', source: edited.source } : { action: 'unchanged' };
}
