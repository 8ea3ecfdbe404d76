import { type Audio, CrikitError, type JsonObject, SettingsReader } from '@crikit/core';
import { formatNamed } from '../detect.js';
import type { Format, OpenOptions } from '../format.js';
import { loadHandler } from '../formats/handlers.js';
import type { FoundKey } from '../keys/keyring.js';
import type { TreeNode } from '../tree/node.js';

/** The sound that a new one replaces, as far as encoding needs it. */
export interface Original {
  readonly format: Format;
  readonly channels: number;
  readonly sampleRate: number;
  readonly loops: boolean;
  readonly cipher: number | null;
  /** All of its form, for its format's encoder. */
  readonly form: SettingsReader;
  readonly subkey?: number;
  /** Its key. This throws if it needs one and none can be found. */
  key(): Promise<FoundKey | undefined>;
  /** Opens it to be heard. Absent if only its form is known. */
  readonly audio?: () => Promise<Audio>;
}

/** The settings that would encode a sound like this one, as `crikit.json` keeps them. Undefined if crikit cannot encode it. */
export async function formOf(node: TreeNode): Promise<JsonObject | undefined> {
  const format = await node.format();
  if (!format?.can.includes('encode')) return undefined;
  const form = await (await node.identify()).handler.formOf?.(node.source);
  return form && { format: format.extension, ...form };
}

/** An original that is known by its form alone. */
export function originalFromForm(
  form: SettingsReader,
  key: Original['key'],
  format = formatNamed(form.string('format') ?? ''),
): Original {
  if (!format?.can.includes('encode')) throw form.invalid('format', 'a format that crikit encodes');
  const required = (field: string): number => {
    const value = form.integer(field, 1);
    if (value === undefined) throw form.invalid(field, 'a whole number');
    return value;
  };
  const [channels, sampleRate] = [required('channels'), required('sampleRate')];
  return {
    format,
    channels,
    sampleRate,
    loops: form.boolean('loops') ?? false,
    cipher: form.integer('cipher') ?? null,
    form,
    key,
  };
}

/** A sound as an original. Throws if crikit cannot encode its format. */
export async function originalOf(
  node: TreeNode,
  key: Original['key'],
  { ffmpeg }: OpenOptions = {},
): Promise<Original> {
  const format = (await node.format())?.withFfmpeg ?? (await node.identify()).format;
  const form = format.can.includes('encode') ? await (await loadHandler(format)).formOf?.(node.source) : undefined;
  if (!form) throw new CrikitError('unsupported', `encoding ${format.label} is not supported`);
  const audio = async (): Promise<Audio> => node.audio({ key: (await key())?.key, ffmpeg });
  return { ...originalFromForm(new SettingsReader(form, 'the original'), key, format), subkey: node.subkey, audio };
}
