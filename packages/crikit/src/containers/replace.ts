import {
  type Audio,
  type ByteInput,
  type ByteSink,
  type ByteSource,
  type Container,
  CrikitError,
  type Entry,
  spoolInMemory,
  toSource,
} from '@crikit/core';
import { detectFormat, formatNamed, identify, loadHandler, notSupported } from '../detect.js';
import { encode, type EncodeOptions } from '../encode.js';
import { soundsIn } from '../keys.js';
import { openAudio, openContainer } from '../open.js';
import { findDifferences } from '../differences.js';
import { describeEntry, findEntry } from './find-entry.js';
import { entryOptions } from './walk.js';

/** The options of {@link replace}. */
export interface ReplaceOptions extends Omit<EncodeOptions, 'format' | 'like' | 'keyPool'> {
  /** Stores the new file as it is, even if the entry is audio and the file is of another format. */
  raw?: boolean;
}

/** Whether `content` is audio that has to be encoded to take the place of `original`. */
async function needsEncoding(content: ByteSource, original: ByteSource, options: ReplaceOptions): Promise<boolean> {
  const [from, to] = [await detectFormat(content), await detectFormat(original)];
  // AC-3 is the one foreign format that games play, in movies.
  if (to?.kind === 'audio' && (from?.kind ?? 'other') === 'other' && from?.id !== 'ac3') {
    const reason = `the entry is ${to.label}, and the new file is ${from?.label ?? 'of an unknown format'}, which crikit cannot decode`;
    const hint = 'Convert it first (ffmpeg -i INPUT OUTPUT.wav), or use --raw to store it as it is.';
    throw new CrikitError('unsupported', reason, { hint });
  }
  if (from?.kind !== 'audio' || !to || to.kind === 'container') return false;
  if (to.kind === 'other' || !(await loadHandler(to)).encode) {
    if (from.id === to.id || from.id !== 'wav') return false;
    const hint = `Give a file that is already ${to.label}, or use --raw to store this one as it is.`;
    throw new CrikitError('unsupported', notSupported('encoding', to).reason, { hint });
  }
  if (from.id !== to.id) return true;
  if (from.id !== 'wav') return false;
  const quiet = { imaRounding: options.imaRounding };
  const [now, before] = [await openAudio(content, quiet), await openAudio(original, quiet)];
  const formOf = ({ channels, sampleRate, details }: Audio): string =>
    JSON.stringify([channels, sampleRate, details.codec, details.bitsPerSample]);
  return formOf(now) !== formOf(before);
}

async function prepare(
  source: ByteSource,
  container: Container,
  entry: Entry,
  content: ByteSource,
  options: ReplaceOptions,
): Promise<ByteSource> {
  const original = entry.source;
  if (!original || options.raw) return content;
  const inner = entryOptions(container, entry, options);
  if (await needsEncoding(content, original, inner)) {
    const keyPool = (): Promise<ByteSource[]> => soundsIn(source, options);
    const loop = formatNamed(container.format)?.soundsPlayOnce ? null : options.loop;
    return (options.spool ?? spoolInMemory)((sink) =>
      encode(content, sink, { ...inner, like: original, loop, keyPool }),
    );
  }
  for (const difference of await findDifferences(content, original, inner)) {
    options.onWarning?.(new CrikitError('argument', `${describeEntry(entry)}: ${difference}`));
  }
  return content;
}

/**
 * Writes a copy of a container with one entry replaced, and nothing else changed that need not be. Audio of another
 * format than the entry is encoded like it, under the same key, which is recovered from the container if need be.
 *
 * @param selector An index, a name or an id, as {@link findEntry} understands them.
 */
export async function replace(
  input: ByteInput,
  selector: string | number,
  content: ByteInput,
  sink: ByteSink,
  options: ReplaceOptions = {},
): Promise<void> {
  const source = toSource(input);
  const container = await openContainer(source, options);
  if (!container.replace) throw notSupported('editing', (await identify(source)).format);
  const entry = await findEntry(container, selector);
  await container.replace(
    entry.index,
    await prepare(source, container, entry, toSource(content), options),
    sink,
    options,
  );
}
