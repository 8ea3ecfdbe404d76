import type { Video } from '@crikit/video';
import type { ByteSource, TreeNode } from 'crikit';
import { videoOf } from 'crikit/internal';

type Timed = Video & { frameRate: number };
type Show = (first: number, wanted: number) => Promise<ImageBitmap | null>;

const videos = new WeakMap<ByteSource, Promise<Timed>>();
/** One video is shown at a time, and its decoder takes one request at a time. */
let showing: { source: ByteSource; show: Promise<Show> } | undefined;
let queue: Promise<unknown> = Promise.resolve();

function scan(node: TreeNode): Promise<Timed> {
  const video = videos.get(node.source) ?? videoOf(node, {});
  videos.set(node.source, video);
  return video;
}

export async function videoSeconds(node: TreeNode): Promise<number> {
  const { pictures, frameRate } = await scan(node);
  return pictures.length / frameRate;
}

async function start(source: ByteSource, video: Video): Promise<Show> {
  if (video.codec === 'mpeg1') return (await import('./mpeg1-pictures.js')).mpeg1Pictures(source, video);
  return (await import('./browser-pictures.js')).browserPictures(source, video);
}

/** The picture at a time. Decoding goes on from the last one, or starts again at a key frame if that is nearer. */
export async function readPicture(node: TreeNode, seconds: number): Promise<ImageBitmap | null> {
  const [{ source }, video] = [node, await scan(node)];
  const wanted = Math.min(video.pictures.length - 1, Math.floor(seconds * video.frameRate));
  const first = Math.max(
    0,
    video.pictures.findLastIndex(({ isKey }, at) => isKey && at <= wanted),
  );
  if (showing?.source !== source) showing = { source, show: start(source, video) };
  const show = await showing.show;
  const picture = queue.then(() => show(first, wanted));
  queue = picture.catch(() => undefined);
  return picture;
}
