import {
  type ByteInput,
  type Container,
  CrikitError,
  type Piece,
  readWithSchema,
  type TaskOptions,
  toSource,
  viewOf,
} from '@crikit/core';
import { checkedSource, checkOptions } from '@crikit/core/internal';
import { CriCvm } from '@crikit/parsers/cri_cvm';
import { discContainer } from './disc-container.js';
import { volumeDisc } from './iso/volume-disc.js';
import { readVolume } from './iso/volume.js';
import { patchTracks } from './sectors/patch-tracks.js';
import { SECTOR_BYTES } from './sectors/raw-sector.js';

const FORMAT = 'cvm';
const SCRAMBLED = 0x10;
/** The offsets of the sizes, as `cri_cvm.ksy` has them. */
const SIZE_FIELDS = { fileSize: 0x1c, zoneSize: 0x804, imageSize: 0x830 } as const;

/** Opens a CRI CVM, which wraps an ISO 9660 image. Its entries' names are paths. */
export async function openCvm(input: ByteInput, options: TaskOptions = {}): Promise<Container> {
  checkOptions(options);
  const source = checkedSource(input);
  const header = readWithSchema(
    await source.read(0, 2 * SECTOR_BYTES),
    { format: FORMAT },
    (stream) => new CriCvm(stream),
  );
  if (header.flags & SCRAMBLED)
    throw new CrikitError('unsupported', 'its directory is scrambled', {
      format: FORMAT,
      hint: "cvm_tool turns it into an ISO and back, given the game's password.",
    });
  const offset = header.imageSector * SECTOR_BYTES;
  if (header.imageSector < 2)
    throw new CrikitError('malformed', 'its image would start inside its header', { format: FORMAT });
  const count = Math.max(0, Math.ceil((source.size - offset) / SECTOR_BYTES));
  const medium = { tracks: [{ file: source, offset, first: 0, count, mode: 0 }], origin: 0 };

  function sizesAfter(growth: number): Piece[] {
    return (['fileSize', 'zoneSize', 'imageSize'] as const).map((field) => {
      const bytes = new Uint8Array(8);
      viewOf(bytes).setBigUint64(0, BigInt(header[field]) + BigInt(growth));
      return { offset: SIZE_FIELDS[field], source: toSource(bytes) };
    });
  }
  const disc = volumeDisc(await readVolume(medium, true, options), FORMAT, {}, (patch) => {
    const sizes = patch.end > count ? sizesAfter(offset + patch.end * SECTOR_BYTES - source.size) : [];
    return { source: patchTracks(medium, patch, sizes).get(source) ?? source };
  });
  return discContainer(disc, source);
}
