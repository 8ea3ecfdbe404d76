import type { Format } from '../format.js';
import { acb } from './acb.js';
import { adx, sfa } from './adx.js';
import { afs } from './afs.js';
import { ahx } from './ahx.js';
import { aix } from './aix.js';
import { aud } from './aud.js';
import { awb } from './awb.js';
import { COMMON_FORMATS } from './common-audio.js';
import { cpk, crilayla } from './cpk.js';
import { aax, acx, csb } from './csb.js';
import { DISC_FORMATS } from './disc.js';
import { FOREIGN_FORMATS } from './foreign.js';
import { hca } from './hca.js';
import { mix } from './mix.js';
import { sfd } from './sfd.js';
import { usm } from './usm.js';
import { wav } from './wav.js';

/** Every format, in the order tried: the special before the general, and those without a signature last. */
export const FORMATS: readonly Format[] = [
  wav,
  ahx,
  sfa,
  adx,
  aix,
  hca,
  afs,
  awb,
  csb,
  aax,
  acb,
  cpk,
  crilayla,
  sfd,
  usm,
  ...DISC_FORMATS,
  acx,
  aud,
  ...COMMON_FORMATS,
  ...FOREIGN_FORMATS,
  mix,
];
