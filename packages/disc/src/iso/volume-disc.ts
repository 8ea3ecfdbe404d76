import type { Edited, JsonObject } from '@crikit/core';
import type { Disc } from '../disc-container.js';
import type { Patch } from '../sectors/patch-tracks.js';
import type { IsoFile, Volume } from './volume.js';

/** A volume as a disc. `finish` turns a patch into the files of its image. Code that only editing needs is loaded then. */
export function volumeDisc(
  volume: Volume,
  format: string,
  details: JsonObject,
  finish: (patch: Patch) => Edited,
): Disc<IsoFile> {
  const { label, trees, hasUdf, files, medium } = volume;
  const { mode } = medium.tracks[medium.tracks.length - 1];
  return {
    format,
    files,
    details: {
      label,
      sectors: mode ? `raw, mode ${mode}` : 'plain',
      joliet: trees.some(({ isJoliet }) => isJoliet),
      udf: hasUdf,
      ...details,
    },
    edit: async (changes, options) =>
      finish(await (await import('./edit-volume.js')).editVolume(volume, changes, format !== 'cvm', options)),
    check: async (options) => (await import('./check-volume.js')).checkVolume(volume, options),
  };
}
