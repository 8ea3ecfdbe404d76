import { type Audio, type ByteInput, type ByteSink, type LoopOptions, toSource, unrollLoop } from '@crikit/core';
import { type KeyedOptions, keyFor } from './keys.js';
import { openAudio } from './open.js';

/** The options of {@link decode}. */
export type DecodeOptions = KeyedOptions & LoopOptions;

/** Opens a sound ready to be read. If it is encrypted and no key is given, the key is recovered and reported. */
export async function openUnlocked(input: ByteInput, options: KeyedOptions = {}): Promise<Audio> {
  const source = toSource(input);
  let isRepeat = false;
  const onWarning: KeyedOptions['onWarning'] = (warning) => {
    if (!isRepeat) options.onWarning?.(warning);
  };
  const audio = await openAudio(source, options);
  const key = audio.cipher === null ? undefined : await keyFor(source, options);
  if (key === undefined || key === options.key) return audio;
  isRepeat = true;
  const unlocked = await openAudio(source, { ...options, key, onWarning });
  isRepeat = false;
  return unlocked;
}

/** Decodes a sound of any format to a 16-bit WAV. The loop is kept in `smpl`, unless the options play it out. */
export async function decode(input: ByteInput, sink: ByteSink, options: DecodeOptions = {}): Promise<void> {
  const { writeWav } = await import('@crikit/wav');
  const audio = await openUnlocked(input, options);
  if (audio.format === 'aix' && audio.channels === 6) {
    options.onNote?.(
      'the channels are in layer order (front, rear, centre, LFE); to encode them again, use --keep-channel-order',
    );
  }
  await writeWav(unrollLoop(audio, options), sink, options);
}
