import { isSound } from '../format.js';
import type { TreeNode } from '../tree/node.js';

/** A movie's streams by what they hold, each kind in the order of its ids. */
export interface Streams {
  /** Video, and then any alpha. */
  pictures: TreeNode[];
  sounds: TreeNode[];
  subtitles: TreeNode[];
}

export async function streamsOf(movie: TreeNode): Promise<Streams> {
  const streams: Streams = { pictures: [], sounds: [], subtitles: [] };
  for (const node of await movie.children()) {
    if (node.damage) throw node.damage;
    const format = await node.format();
    if (format?.isVideo) streams.pictures.push(node);
    else if (isSound(format)) streams.sounds.push(node);
    else if (node.entry?.extension === 'srt') streams.subtitles.push(node);
  }
  return streams;
}
