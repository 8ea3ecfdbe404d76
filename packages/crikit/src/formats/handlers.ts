// The code for each format, which only a file of that format should pay for. It is kept apart from the registry, so that
// a program which only detects formats bundles none of it.
import { CrikitError } from '@crikit/core';
import { type Format, type FormatHandler, isOpenable } from '../format.js';

type Loader = () => Promise<{ handler: FormatHandler }>;

const disc =
  (id: 'iso' | 'cue' | 'gdi' | 'gcm' | 'cvm'): Loader =>
  async () => ({ handler: (await import('./disc-handlers.js')).handlers[id] });
const common =
  (id: 'flac' | 'mp3' | 'ogg' | 'aiff'): Loader =>
  async () => ({ handler: (await import('./common-audio-handlers.js')).handlers[id] });

/** By id. */
const LOADERS: Partial<Record<string, Loader>> = {
  wav: () => import('./wav-handler.js'),
  adx: () => import('./adx-handler.js'),
  ahx: () => import('./ahx-handler.js'),
  aix: () => import('./aix-handler.js'),
  hca: () => import('./hca-handler.js'),
  afs: () => import('./afs-handler.js'),
  awb: () => import('./awb-handler.js'),
  acb: () => import('./acb-handler.js'),
  csb: () => import('./csb-handler.js'),
  aax: () => import('./aax-handler.js'),
  acx: () => import('./acx-handler.js'),
  cpk: () => import('./cpk-handler.js'),
  crilayla: () => import('./crilayla-handler.js'),
  sfd: () => import('./sfd-handler.js'),
  usm: () => import('./usm-handler.js'),
  aud: () => import('./aud-handler.js'),
  mix: () => import('./mix-handler.js'),
  ac3: () => import('./ac3-handler.js'),
  utf: () => import('./utf-handler.js'),
  iso: disc('iso'),
  cue: disc('cue'),
  gdi: disc('gdi'),
  gcm: disc('gcm'),
  cvm: disc('cvm'),
  flac: common('flac'),
  mp3: common('mp3'),
  ogg: common('ogg'),
  aiff: common('aiff'),
};

/** The code that shows a format's fields, which some have that crikit does not open. */
export async function loadViewer(format: Format | null): Promise<FormatHandler | undefined> {
  return (await LOADERS[format?.id ?? '']?.())?.handler;
}

export async function loadHandler(format: Format): Promise<FormatHandler> {
  const handler = isOpenable(format) ? await loadViewer(format) : undefined;
  if (handler) return handler;
  throw new CrikitError('unsupported', `${format.label} is recognised, but not supported`, { hint: format.hint });
}
