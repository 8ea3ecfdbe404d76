import { toTrack } from '@crikit/adx-encoder/internal';
import { SFA_AUDIO_OFFSET } from '@crikit/adx/internal';
import { type ByteSource, checkpoint, CrikitError, hasSignature, readWindows, type TaskOptions } from '@crikit/core';
import { VideoScanner } from '@crikit/video/internal';
import { FORMAT, isVideoId } from '../sofdec.js';
import { audioFacts, type KnownStream, type Stream, videoStream } from '../streams/stream-facts.js';

const ENCODE_VIDEO = 'Make one with: ffmpeg -i INPUT -an -c:v mpeg1video -q:v 3 -f mpeg1video video.m1v';
const UNWRAP_VIDEO = 'Take its video out with: ffmpeg -i INPUT -an -c:v copy -f mpeg1video video.m1v';

/** Whether a file starts, but for any zeros, with a video sequence header. */
export async function isVideoStream(source: ByteSource): Promise<boolean> {
  const head = await source.read(0, 64);
  const first = head.findIndex((byte) => byte !== 0);
  return first >= 2 && hasSignature(head, '\x01\xb3', first);
}

async function prepareVideo(id: number, source: ByteSource, options: TaskOptions): Promise<Stream> {
  if (!(await isVideoStream(source))) {
    const head = await source.read(0, 8);
    const isProgramStream = hasSignature(head, '\0\0\x01\xba');
    const kind = isProgramStream ? 'an MPEG program stream, ' : hasSignature(head, 'ftyp', 4) ? 'an MP4 file, ' : '';
    const hint = isProgramStream ? UNWRAP_VIDEO : ENCODE_VIDEO;
    throw new CrikitError('unsupported', `the video is ${kind}not a bare MPEG-1 or MPEG-2 video stream`, {
      format: FORMAT,
      hint,
    });
  }
  const scanner = new VideoScanner();
  for await (const window of readWindows(source)) {
    scanner.push(window);
    await checkpoint({ signal: options.signal }, 0);
  }
  const stream = videoStream(id, source, scanner.finish());
  if (stream.frames.length === 0)
    throw new CrikitError('malformed', 'the video has no pictures', { format: FORMAT, hint: ENCODE_VIDEO });
  return stream;
}

/** Checks a new stream and reads what the muxer needs to know of it. An ADX gets the form of the one that it replaces, or else becomes an SFA. */
export async function prepareStream(
  id: number,
  source: ByteSource,
  originals: readonly KnownStream[],
  options: TaskOptions,
): Promise<Stream> {
  if (isVideoId(id)) return prepareVideo(id, source, options);
  const facts = await audioFacts(source);
  if (facts.codec === 'unknown') {
    throw new CrikitError('unsupported', 'the audio is not ADX, AIX or AC-3', {
      format: FORMAT,
      hint: { code: 'encode-first' },
    });
  }
  if (facts.codec !== 'adx') return { id, source, facts, frames: [] };
  const audioOffset = originals.find((original) => original.id === id)?.facts.audioOffset ?? SFA_AUDIO_OFFSET;
  const track = await toTrack(source, audioOffset, options);
  return { id, source: track, facts: await audioFacts(track), frames: [] };
}
