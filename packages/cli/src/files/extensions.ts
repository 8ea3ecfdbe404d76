import { extname } from 'node:path';
import { readablePath } from '@crikit/core/node/internal';
import { type Capability, type FormatInfo, formats } from 'crikit';
import { formatNamed } from 'crikit/internal';
import { UsageError } from '../options/common.js';

/** Extensions of audio and video that crikit has no format for. */
const OTHER_MEDIA = 'aac aif aifc ape au caf m4a mka mov mp2 oga opus w64 webm wma wv'.split(' ');
const OTHER_KINDS = ['pcm', 'raw'];

export const extensionOf = (path: string): string => extname(path).slice(1).toLowerCase();

export const hasMediaExtension = (path: string): boolean => OTHER_MEDIA.includes(extensionOf(path));

/** The extensions of the formats that can do something. */
export const extensionsThatCan = (capability: Capability): string[] =>
  formats.filter(({ can }) => can.includes(capability)).map(({ extension }) => extension);

/** Refuses a name that promises another format. Games do misname files, so the original's own extension is allowed. */
export function checkExtension(output: string, format: FormatInfo | null | undefined, originalName = ''): void {
  const extension = extensionOf(output);
  const promised = formatNamed(extension);
  if (!format || promised?.id === format.id || extension === extensionOf(originalName)) return;
  if (format.id === 'gcm' && extension === 'iso') return;
  if (promised || hasMediaExtension(output) || OTHER_KINDS.includes(extension))
    throw new UsageError(`${readablePath(output)} would not be what its name says; end it in .${format.extension}`);
}
