import { type Audio, type AudioInfo, createPcmSource, type JsonObject, type RangeDecoder } from '@crikit/core';
import type { CheckedLoop } from '@crikit/wav/internal';

/** Makes an {@link Audio} of what a reader found. */
export function openedAudio(
  { format, invalidLoop, ...info }: AudioInfo & CheckedLoop & { format: string },
  details: JsonObject,
  decode: RangeDecoder,
): Audio {
  return {
    ...createPcmSource(info, decode),
    kind: 'audio',
    format,
    cipher: null,
    invalidLoop,
    details: { ...details, invalidLoop },
  };
}
