export { applyAdxCipher, largestScaleWord } from './cipher.js';
export type { AdxCipher, AdxKey, AdxKeyInput } from './keys.js';
export { cipherOfKey, formatAdxKey, keyPrimes, parseAdxKey } from './keys.js';
export { AdxKeyEvidence } from './recovery/evidence.js';
export type { AdxKeyFinding } from './recovery/recover.js';
export { recoverFromEvidence, recoverFromStream } from './recovery/recover.js';

export type { ErrorCode, ErrorContext, Hint, ReportOptions, TaskOptions } from '@crikit/core';
export { CrikitError } from '@crikit/core';
