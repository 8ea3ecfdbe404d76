import { type Audio, type ByteInput, type Container, CrikitError, toSource } from '@crikit/core';
import { identify } from './detect.js';
import type { OpenOptions } from './format.js';

/** Opens a file as audio. Its facts need no key; reading its samples may. */
export async function openAudio(input: ByteInput, options: OpenOptions = {}): Promise<Audio> {
  const source = toSource(input);
  const { format, handler } = await identify(source);
  if (handler.openAudio) return handler.openAudio(source, options);
  throw new CrikitError('argument', `this is a ${format.label}, not a single sound`, {
    hint: 'Extract an entry first.',
  });
}

/** Opens a file as a container. An AIX opens this way too, to show the ADX files inside it. */
export async function openContainer(input: ByteInput, options: OpenOptions = {}): Promise<Container> {
  const source = toSource(input);
  const { format, handler } = await identify(source);
  if (handler.openContainer) return handler.openContainer(source, options);
  throw new CrikitError('argument', `this is ${format.label}, which has no entries`);
}

/** Opens a file of any format, detected by its content. */
export async function open(input: ByteInput, options: OpenOptions = {}): Promise<Audio | Container> {
  const source = toSource(input);
  const { handler } = await identify(source);
  return handler.openAudio ? handler.openAudio(source, options) : openContainer(source, options);
}
