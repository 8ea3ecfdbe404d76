/** The next step after an error, as a code and its values, so that each front end can name its own flags or buttons. */
export type Hint =
  | { readonly code: 'overwrite' }
  | { readonly code: 'give-key' }
  | { readonly code: 'check-key' }
  | { readonly code: 'give-subkey' }
  | { readonly code: 'pool-keys' }
  | { readonly code: 'omit-plain' }
  | { readonly code: 'give-cipher' }
  | { readonly code: 'encode-with-key' }
  | { readonly code: 'encode-first' }
  | { readonly code: 'encode-again' }
  | { readonly code: 'encode-on-packing' }
  | { readonly code: 'mix-down'; readonly channels: number }
  | { readonly code: 'resample'; readonly sampleRate: number }
  | { readonly code: 'keep-channel-order' }
  | { readonly code: 'give-cutoff' }
  | { readonly code: 'give-loop' }
  | { readonly code: 'drop-loop' }
  | { readonly code: 'loop-units'; readonly start: number; readonly end?: number; readonly inSeconds?: 'start' | 'end' }
  | { readonly code: 'unused-option'; readonly option: string }
  | { readonly code: 'match-volume' }
  | { readonly code: 'convert' }
  | { readonly code: 'convert-or-store' }
  | { readonly code: 'get-ffmpeg' }
  | { readonly code: 'run-ffmpeg'; readonly command: string; readonly then: string }
  | { readonly code: 'store-raw' }
  | { readonly code: 'list-entries' }
  | { readonly code: 'extract-parts' };

/** A hint in words that suit any front end. */
export function wordHint(hint: Hint): string {
  switch (hint.code) {
    case 'overwrite':
      return 'Allow overwriting, or choose another name.';
    case 'give-key':
      return "Give the game's key.";
    case 'check-key':
      return 'Check the key, or leave it out to have it recovered.';
    case 'give-subkey':
      return "Check the key. A file that was cut out of a bank needs that bank's subkey too.";
    case 'pool-keys':
      return 'Give the key, or add more files of the same game.';
    case 'omit-plain':
      return 'Search without the plain file.';
    case 'give-cipher':
      return 'Name a cipher to encrypt it all the same.';
    case 'encode-with-key':
      return 'Encode it again under the key instead.';
    case 'encode-first':
      return 'Encode it as ADX first.';
    case 'encode-again':
      return 'Encode it again, like the original.';
    case 'encode-on-packing':
      return 'Have it encoded like that entry.';
    case 'mix-down':
      return `Mix down to ${hint.channels === 1 ? 'mono' : `${hint.channels} channels`}.`;
    case 'resample':
      return `Resample to ${hint.sampleRate} Hz or less.`;
    case 'keep-channel-order':
      return 'If it was decoded from an AIX and then edited, have its order kept.';
    case 'give-cutoff':
      return 'Encode it with a cut-off of 500.';
    case 'give-loop':
      return 'Give another loop, or none.';
    case 'drop-loop':
      return 'Encode it without a loop.';
    case 'loop-units':
      return 'Say whether the numbers are samples or seconds.';
    case 'unused-option':
      return `Leave out "${hint.option}".`;
    case 'match-volume':
      return "Match the original's loudness if that is not meant.";
    case 'convert':
      return 'Convert it to WAV or FLAC first.';
    case 'convert-or-store':
      return 'Convert it to WAV or FLAC first, or have it stored as it is.';
    case 'get-ffmpeg':
      return 'The crikit command does it, with an FFmpeg beside it.';
    case 'run-ffmpeg':
      return `Run this, and ${hint.then}: ${hint.command}`;
    case 'store-raw':
      return 'Have it stored as it is if you are sure.';
    case 'list-entries':
      return 'Entries are numbered from 0.';
    case 'extract-parts':
      return 'Extract the file to get each sound by itself.';
  }
}
