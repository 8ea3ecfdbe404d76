import { existsSync, readdirSync } from 'node:fs';
import { extname, join } from 'node:path';
import { madeFiles } from '../fuzz/seeds.js';
import { schemaIds } from '../generator/ksy.js';
import { writeFiles } from '../host/write-files.js';
import { CORPUS_PATHS } from '../host/workspace.js';
import { rareFiles } from './rare-files.js';

/** The kinds of file that each schema reads. A kind is an extension, or the first word of a made file's name. */
const KINDS: Partial<Record<string, string[]>> = {
  ac3_frame_header: ['ac3'],
  aiff: ['aif', 'aiff'],
  cd_sector: ['sector'],
  cri_adx: ['adx', 'sfa'],
  cri_sofdec: ['sfd'],
  cri_utf: ['utf', 'acb'],
  gamecube_disc: ['gcm'],
  iso_volume: ['iso'],
  mpeg_system_stream: ['sfd'],
  mpeg_video: ['m1v', 'unit'],
  riff_wave: ['wav'],
  udf_descriptor: ['udf'],
  westwood_aud: ['aud'],
  westwood_mix: ['mix'],
};

/** The paths of the files of both corpora, and of files that it makes in a folder, by the schema that reads them. */
export async function gatherSamples(folder: string): Promise<Record<string, string[]>> {
  const missing = CORPUS_PATHS.find((corpus) => !existsSync(corpus));
  if (missing !== undefined) throw new Error(`There is no corpus at ${missing}`);
  const common = await madeFiles();
  const made = { ...common, ...rareFiles(common) };
  writeFiles(folder, made);
  const files = [
    ...CORPUS_PATHS.flatMap((corpus) =>
      readdirSync(corpus, { recursive: true, encoding: 'utf8' })
        .sort()
        .map((name) => ({ path: join(corpus, name), kind: extname(name).slice(1) })),
    ),
    ...Object.keys(made).map((name) => ({ path: join(folder, name), kind: name.split('-')[0] })),
  ];
  return Object.fromEntries(
    schemaIds().map((id) => {
      const kinds = KINDS[id] ?? [id.replace(/^cri_/, '')];
      return [id, files.filter(({ kind }) => kinds.includes(kind)).map(({ path }) => path)];
    }),
  );
}
