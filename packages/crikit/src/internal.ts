// Plumbing that crikit's front ends share. It may change in any release.
export { decodeUnlocked } from './decode.js';
export { formatNamed } from './detect.js';
export type { ApplyTask, TaskResult } from './editing/apply.js';
export { runApplyTask, verifyTask } from './editing/apply.js';
export type { Companion } from './editing/companion-output.js';
export { planPacking } from './editing/pack.js';
export { replaceAt } from './editing/replace.js';
export { chooseFormat } from './encoding/encode.js';
export { checkSettings, FORMAT_SETTINGS, isKeyless, settingsFor } from './encoding/settings.js';
export type { FoundKey, KeyResult } from './keys/keyring.js';
export { Keyring, settledKey } from './keys/keyring.js';
export { companionNode, companionsOf, isClaimed, ownerBeside } from './tree/companions.js';
export { decodedPath } from './tree/decoded-names.js';
export { foldName, splitExtension, stemOf } from './tree/file-names.js';
export type { Visit } from './tree/walk.js';
export { pathBelow, soundsBelow, visitAll } from './tree/walk.js';
