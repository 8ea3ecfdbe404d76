import { openAdx } from '@crikit/adx';
import { SFA_AUDIO_OFFSET, smallestAudioOffset, withHeader } from '@crikit/adx/internal';
import { type ByteInput, type ByteSource, CrikitError, type ReportOptions, sameBytes, sliceSource } from '@crikit/core';
import { checkedSource, checkOptions } from '@crikit/core/internal';
import { FORMAT } from './adx-settings.js';

/** An ADX as a movie's track: without a loop, with a true count, and with its audio at `audioOffset` if its fields fit. */
export async function toTrack(source: ByteSource, audioOffset: number, options: ReportOptions): Promise<ByteSource> {
  const { header, sampleCount } = await openAdx(source, { readThrough: true });
  const fits = (infoChunk: Uint8Array | null, offset: number): boolean =>
    smallestAudioOffset({ ...header, infoChunk }, false) <= offset;
  if (!fits(null, Math.max(audioOffset, SFA_AUDIO_OFFSET))) {
    throw new CrikitError('limit', `the history of ${header.channels} channels does not fit in an SFA's header`, {
      format: FORMAT,
    });
  }
  if (header.loop) {
    const reason = "the loop is dropped, since CRI's player would lose step with a movie's track at its end";
    options.onWarning?.(new CrikitError('unsupported', reason, { format: FORMAT }));
  }
  const infoChunk = fits(header.infoChunk, audioOffset) ? header.infoChunk : null;
  const track = withHeader(source, header, { audioOffset, sampleCount, infoChunk, loop: null });
  // Padding may hold junk, which is kept as long as the fields and the loop count are right.
  const fieldBytes = header.version === 4 ? 0x1c + 4 * Math.max(2, header.channels) : 0x18;
  return (await sameBytes(sliceSource(track, 0, fieldBytes), sliceSource(source, 0, fieldBytes))) ? source : track;
}

/**
 * An ADX as an SFA, the form that Sofdec takes. Only the header changes, and an SFA is returned as it is. A loop is
 * dropped with a warning, since a movie's track must not have one.
 */
export async function toSfa(input: ByteInput, options: ReportOptions = {}): Promise<ByteSource> {
  checkOptions(options);
  return toTrack(checkedSource(input), SFA_AUDIO_OFFSET, options);
}
