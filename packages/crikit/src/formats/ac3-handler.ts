import { type ByteSource, CrikitError, readWithSchema, spoolInMemory } from '@crikit/core';
import { copyWithProgress } from '@crikit/core/internal';
import { ac3Facts } from '@crikit/sfd/internal';
import { Ac3FrameHeader } from '@crikit/parsers/ac3_frame_header';
import { openWav, writeWav } from '@crikit/wav';
import type { FormatHandler } from '../format.js';
import { runFfmpeg } from '../movies/ffmpeg.js';

/** The speakers after the front ones, by the header's channel mode. The bass comes between the two. */
const FRONTS = ['FL+FR', 'FC', 'FL+FR', 'FL+FR+FC', 'FL+FR', 'FL+FR+FC', 'FL+FR', 'FL+FR+FC'];
const REARS = ['', '', '', '', '+BC', '+BC', '+SL+SR', '+SL+SR'];
/** A decoder's output starts so many samples before the encoder's input. Dropping them keeps a track in step. */
const DELAY = 256;

async function formOf(
  source: ByteSource,
): Promise<{ channels: number; sampleRate: number; bitRate: number; layout: string }> {
  const frame = readWithSchema(await source.read(0, 16), { format: 'ac3' }, (stream) => new Ac3FrameHeader(stream));
  const { channels, sampleRate, bytesPerSecond } = ac3Facts(frame);
  const layout = `${FRONTS[frame.channelMode]}${frame.hasLfe ? '+LFE' : ''}${REARS[frame.channelMode]}`;
  return { channels, sampleRate, bitRate: 8 * bytesPerSecond, layout };
}

export const handler: FormatHandler = {
  formOf,
  async openAudio(source, options) {
    const job = {
      inputs: [{ source, name: 'track.ac3', options: ['-f', 'ac3'] }],
      options: ['-c:a', 'pcm_s16le', '-f', 'wav'],
      outputName: 'track.wav',
    };
    return openWav(await runFfmpeg(job, options, 'decoding AC-3', 'listen to track.wav'), options);
  },
  async encode(pcm, sink, request) {
    const [layout, bitRate] = [request.like?.string('layout'), request.like?.integer('bitRate')];
    if (!layout || !bitRate) throw new CrikitError('unsupported', 'AC-3 is encoded only like an original');
    const wav = await (request.spool ?? spoolInMemory)((part) => writeWav(pcm, part, request));
    const speakers = pcm.channels === request.like?.integer('channels') ? `,channelmap=channel_layout=${layout}` : '';
    const options = `-af atrim=start_sample=${DELAY},asetpts=N/SR/TB,apad=pad_len=${DELAY}${speakers} -ar ${pcm.sampleRate} -c:a ac3 -b:a ${bitRate} -f ac3`;
    const job = { inputs: [{ source: wav, name: 'track.wav' }], options: options.split(' '), outputName: 'track.ac3' };
    await copyWithProgress(await runFfmpeg(job, request, 'encoding AC-3', 'give track.ac3'), sink, {
      signal: request.signal,
    });
  },
};
