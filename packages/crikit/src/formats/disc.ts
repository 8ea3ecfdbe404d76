import { type ByteSource, hasSignature, viewOf } from '@crikit/core';
import * as CVM from '@crikit/parsers/internal/cri_cvm';
import * as GAMECUBE from '@crikit/parsers/internal/gamecube_disc';
import { descriptorOffsetOf, isCueSheet, isGdiSheet } from '@crikit/disc/internal';
import type { Format } from '../format.js';

/** An image is at least its first 17 sectors. */
const LEAST_BYTES = 17 * 2048;
/** Where an Xbox's volume is: by itself, and behind the film that each generation's discs start with. */
const XBOX_OFFSETS = [0, 0x2080000, 0xfd90000, 0x18300000].map((start) => start + 0x10000);

type Id = 'iso' | 'cue' | 'gdi' | 'gcm' | 'cvm';

const disc = (id: Id, label: string, matches: Format['matches'], more?: Partial<Format>): Format => ({
  id,
  label,
  extension: id,
  kind: 'container',
  can: ['list', 'edit'],
  hasFolders: true,
  isDisc: true,
  keepsOldExtension: true,
  matches,
  ...more,
});

function unopened(id: string, label: string, matches: Format['matches'], hint: string): Format {
  return { id, label, extension: id, kind: 'other', can: [], keepsOldExtension: true, matches, hint };
}

const startsWith =
  (...signatures: string[]) =>
  (head: Uint8Array) =>
    signatures.some((signature) => hasSignature(head, signature));
/** Looking further into a compressed file would mean unpacking all of it. */
const mayBeImage = ({ size, cheapBytes }: ByteSource): boolean => size >= LEAST_BYTES && cheapBytes === undefined;

async function isXbox(source: ByteSource): Promise<boolean> {
  for (const offset of XBOX_OFFSETS)
    if (offset < source.size && hasSignature(await source.read(offset, 20), 'MICROSOFT*XBOX*MEDIA')) return true;
  return false;
}

const isUdf = async (source: ByteSource): Promise<boolean> => hasSignature(await source.read(0x8000, 6), '\0BEA01');

/** It ends with its version and with the place of its header. */
async function isDiscJuggler(source: ByteSource): Promise<boolean> {
  const view = viewOf(await source.read(source.size - 8, 8));
  return (
    [4, 5, 6].includes(view.getUint32(0, true) - 0x80000000) &&
    view.getUint32(4, true) > 0 &&
    view.getUint32(4, true) < source.size
  );
}

const WITH_DOLPHIN = 'For a GameCube game, Dolphin converts it: dolphin-tool convert -f iso -i INPUT -o game.iso';

/** Disc images, and what they come packed in. */
export const DISC_FORMATS: readonly Format[] = [
  unopened(
    'chd',
    'CHD compressed disc',
    startsWith('MComprHD'),
    'Convert it with: chdman extractcd -i INPUT -o game.cue (extractdvd for a DVD)',
  ),
  unopened(
    'cso',
    'CSO compressed disc',
    startsWith('CISO', 'ZISO'),
    'Convert it with: maxcso --decompress INPUT -o game.iso',
  ),
  unopened(
    'rvz',
    'RVZ, WIA or GCZ compressed disc',
    startsWith('RVZ\x01', 'WIA\x01', '\x01\xc0\x0b\xb1'),
    WITH_DOLPHIN,
  ),
  unopened(
    'wbfs',
    'Wii disc',
    (head) => hasSignature(head, '\x5d\x1c\x9e\xa3', 0x18) || hasSignature(head, 'WBFS'),
    'Take its files out with: wit extract INPUT game',
  ),
  unopened('zip', 'ZIP archive', startsWith('PK\x03\x04'), 'Unpack it with 7-Zip or unzip.'),
  unopened('7z', '7z archive', startsWith('7z\xbc\xaf\x27\x1c'), 'Unpack it with 7-Zip.'),
  unopened('rar', 'RAR archive', startsWith('Rar!\x1a\x07'), 'Unpack it with 7-Zip.'),
  disc('cvm', 'CRI CVM volume', startsWith(CVM.MAGIC)),
  disc('gcm', 'GameCube disc', (head) => hasSignature(head, GAMECUBE.MAGIC, GAMECUBE.MAGIC_AT)),
  disc('cue', 'disc in a cue sheet', isCueSheet, { hasCompanions: true }),
  disc('gdi', 'Dreamcast GDI disc', isGdiSheet, { hasCompanions: true }),
  unopened(
    'cdi',
    'DiscJuggler CDI disc',
    (_head, source) => mayBeImage(source) && isDiscJuggler(source),
    'Take its tracks out with cdirip.',
  ),
  unopened(
    'xiso',
    'Xbox disc',
    (_head, source) => mayBeImage(source) && isXbox(source),
    'Take its files out with: extract-xiso INPUT',
  ),
  disc(
    'iso',
    'ISO 9660 disc',
    (head, source) => mayBeImage(source) && descriptorOffsetOf(head, source).then((offset) => offset !== undefined),
    { isCompanion: true },
  ),
  unopened('udf', 'UDF disc', (_head, source) => mayBeImage(source) && isUdf(source), 'Take its files out with 7-Zip.'),
];
