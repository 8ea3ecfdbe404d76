import type { Video } from '@crikit/video';
import { type ByteSource, CrikitError } from 'crikit';

const [IVF_HEADER_BYTES, IVF_FRAME_HEADER_BYTES] = [32, 12];
const POLL_MILLISECONDS = 2;
/** A decoder may hold this many pictures back to put them in order. */
const MOST_HELD = 17;

const hex = (value = 0): string => value.toString(16).padStart(2, '0');

/** Gives a function that shows a picture of H.264 or VP9 by its place in display order, through the browser's own decoder. */
export async function browserPictures(
  source: ByteSource,
  video: Video,
): Promise<(first: number, wanted: number) => Promise<ImageBitmap | null>> {
  const { pictures, codec, profile, level } = video;
  const config = { codec: codec === 'vp9' ? 'vp09.00.41.08' : `avc1.${hex(profile)}00${hex(level)}` };
  const isKnown =
    codec !== 'mpeg2' && 'VideoDecoder' in globalThis && (await VideoDecoder.isConfigSupported(config)).supported;
  if (!isKnown)
    throw new CrikitError(
      'unsupported',
      `this browser cannot show ${codec.toUpperCase().replace('MPEG', 'MPEG-')} video`,
    );
  let decoder: VideoDecoder | undefined;
  /** The pictures that have come out and are not yet past, the first of which is number `shown`. */
  let frames: Promise<ImageBitmap>[] = [];
  let [fed, shown, isFlushed] = [0, 0, false];

  function restart(first: number): VideoDecoder {
    if (decoder?.state === 'configured') decoder.close();
    [frames, fed, shown, isFlushed] = [[], first, first, false];
    const output = (frame: VideoFrame): number => frames.push(createImageBitmap(frame).finally(() => frame.close()));
    decoder = new VideoDecoder({ output, error: () => undefined });
    decoder.configure(config);
    return decoder;
  }

  async function feed(running: VideoDecoder): Promise<void> {
    const { offset, size, isKey } = pictures[fed];
    const skipped = codec === 'vp9' ? IVF_FRAME_HEADER_BYTES + (fed === 0 ? IVF_HEADER_BYTES : 0) : 0;
    const data = await source.read(offset + skipped, size - skipped);
    running.decode(new EncodedVideoChunk({ type: isKey ? 'key' : 'delta', timestamp: fed++, data }));
    while (running.state === 'configured' && running.decodeQueueSize > 0)
      await new Promise((done) => setTimeout(done, POLL_MILLISECONDS));
  }

  return async (first, wanted) => {
    const isAhead = shown + frames.length > wanted;
    const running =
      decoder?.state !== 'configured' || wanted < shown || first > fed || (isFlushed && !isAhead)
        ? restart(first)
        : decoder;
    for (;;) {
      for (; shown < wanted && frames.length > 0; shown++) (await frames.shift())?.close();
      if (shown === wanted && frames.length > 0) return createImageBitmap(await frames[0]);
      if (running.state !== 'configured') throw new CrikitError('malformed', 'the browser cannot decode this video');
      if (isFlushed) return null;
      isFlushed = fed >= Math.min(pictures.length, wanted + 2 * MOST_HELD);
      await (isFlushed ? running.flush() : feed(running));
    }
  };
}
