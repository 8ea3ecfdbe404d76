// Plumbing that crikit's packages share. It may change in any release.
export { assemble, repeated } from './archive/pieces.js';
export { PatchedSource } from './archive/patched-source.js';
export type { Movable } from './archive/rearrange.js';
export { rearrange } from './archive/rearrange.js';
export { editing, MEND_FIRST } from './archive/replaceable.js';
export type { Rule, Rules } from './arguments.js';
export {
  A_BOOLEAN,
  A_FUNCTION,
  A_KEY,
  A_NUMBER,
  A_STRING,
  AN_OBJECT,
  badArgument,
  checkArgument,
  checkOptions,
  checkStreams,
  instanceOf,
  isObject,
  listOf,
  oneOf,
  wholeNumber,
} from './arguments.js';
export type { Breach } from './breaches.js';
export { breachError, reportBreaches } from './breaches.js';
export { checkSink, copyWithProgress, writeTo } from './byte-sink.js';
export { checkedSource } from './byte-source.js';
export { decodeText } from './edited-text.js';
export { fingerprintOf } from './fingerprint.js';
export { wordHint } from './hints.js';
export { partAt, settleIn } from './joined-source.js';
export type { KeyReading } from './key-spellings.js';
export { describeReading, keyCodesOf, keyReadings } from './key-spellings.js';
export { letEventsIn } from './options.js';
export { checkedPcm, isPcmInput } from './pcm-input.js';
export { shiftJisOf } from './shift-jis.js';
export { SPEAKERS, speakersOfMask, usualSpeakers } from './speakers.js';
export { borrowBuffer, returnBuffer } from './spare-buffers.js';
