import { readAdxHeader } from '@crikit/adx';
import { type ByteInput, type ByteSource, concatSources, CrikitError, sliceSource, toSource } from '@crikit/core';
import { headerBytes } from './adx-header-writer.js';
import { SFA_AUDIO_OFFSET, smallestAudioOffset } from './adx-layout.js';
import { FORMAT } from './adx-settings.js';

/** An ADX as an SFA, the form that Sofdec takes. Only the header changes, and an SFA is returned as it is. */
export async function toSfa(input: ByteInput): Promise<ByteSource> {
  const source = toSource(input);
  const header = await readAdxHeader(source);
  if (header.audioOffset === SFA_AUDIO_OFFSET) return source;

  const shift = SFA_AUDIO_OFFSET - header.audioOffset;
  const loop = header.loop && {
    ...header.loop,
    startByte: header.loop.startByte + shift,
    endByte: header.loop.endByte + shift,
  };
  const moved = { ...header, audioOffset: SFA_AUDIO_OFFSET, loop };
  if (smallestAudioOffset(moved, loop !== null) > SFA_AUDIO_OFFSET) moved.infoChunk = null;
  if (smallestAudioOffset(moved, loop !== null) > SFA_AUDIO_OFFSET) {
    throw new CrikitError('limit', `the history of ${header.channels} channels does not fit in an SFA's header`, {
      format: FORMAT,
    });
  }
  return concatSources([toSource(headerBytes(moved)), sliceSource(source, header.audioOffset)]);
}
