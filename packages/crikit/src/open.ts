import type { Audio, Container } from '@crikit/core';
import type { OpenOptions } from './format.js';
import { checkFacadeOptions } from './option-rules.js';
import { openTree, type TreeInput } from './tree/node.js';

/** Opens a file as audio. Its facts need no key; reading its samples may. */
export async function openAudio(input: TreeInput, options: OpenOptions = {}): Promise<Audio> {
  checkFacadeOptions(options);
  return openTree(input, options).audio(options);
}

/** Opens a file as a container. An AIX opens this way too, to show the ADX files inside it, and so do joined ADX files. */
export async function openContainer(input: TreeInput, options: OpenOptions = {}): Promise<Container> {
  checkFacadeOptions(options);
  return openTree(input, options).container(options);
}

/** Opens a file of any format, detected by its content. */
export async function open(input: TreeInput, options: OpenOptions = {}): Promise<Audio | Container> {
  checkFacadeOptions(options);
  const node = openTree(input, options);
  return (await node.identify()).handler.openAudio ? node.audio(options) : node.container(options);
}
