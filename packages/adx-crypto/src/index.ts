export { applyAdxCipher, largestScaleWord } from './cipher.js';
export type { AdxCipher, AdxKey, AdxKeyInput } from './keys.js';
export { cipherOfKey, formatAdxKey, keyPrimes, parseAdxKey } from './keys.js';
