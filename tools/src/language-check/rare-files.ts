import { hasProgram, runProgram } from '../host/programs.js';
import { utfTable } from '../synthetic/bank.js';
import { rawSectors } from '../synthetic/disc.js';
import { OPEN_GROUP, syntheticVideo } from '../synthetic/video.js';

type Files = Record<string, Uint8Array>;

const SECTOR_BYTES = 2048;
const UDF_KINDS = [2, 5, 6, 9, 256, 257, 261];

const fromHex = (...parts: string[]): Uint8Array => Buffer.from(parts.join('').replaceAll(' ', ''), 'hex');

/** A table whose one cell is 64 bits of the given type. */
function wideTable(valueType: number, value: string): Uint8Array {
  const header = '40555446 00000027 0001 001d 00000025 00000027 00000000 0001 0008 00000001';
  return fromHex(header, (0x50 + valueType).toString(16), '00000000', value, '6100');
}

/** The first descriptor of each kind that starts a sector of a UDF image. */
function udfDescriptors(image: Uint8Array): Files {
  const sectors = Array.from({ length: image.length / SECTOR_BYTES }, (_unused, index) =>
    Buffer.from(image.subarray(index * SECTOR_BYTES, (index + 1) * SECTOR_BYTES)),
  );
  return Object.fromEntries(
    UDF_KINDS.flatMap((kind) => {
      const sector = sectors.find((bytes) => bytes.readUInt16LE(0) === kind && bytes.readUInt16LE(2) === 2);
      return sector ? [[`udf-${kind}`, sector]] : [];
    }),
  );
}

/** Each header of an MPEG-2 video, because the schema reads one at a time. */
function videoUnits(): Files {
  const video = Buffer.from(syntheticVideo({ groups: [OPEN_GROUP], isMpeg2: true }));
  const starts = [...video.keys()].filter((at) => at + 4 <= video.length && video.readUIntBE(at, 3) === 1);
  return Object.fromEntries(starts.slice(0, 8).map((at) => [`unit-${at}`, video.subarray(at, at + 32)]));
}

function ffmpegFiles(): Files {
  const made = (flags: string): Uint8Array => runProgram('ffmpeg', `-v error -f lavfi ${flags} -`.split(' '));
  return {
    ivf: made('-i testsrc=size=32x32:duration=0.2 -c:v libvpx-vp9 -f ivf'),
    'aiff-c': made('-i sine=duration=0.01 -ac 6 -c:a pcm_s16le -f aiff'),
    'sfd-mpeg-2': made('-i testsrc=size=32x32:duration=0.4 -c:v mpeg2video -bf 2 -f vob'),
  };
}

/** Files for the schemas and the values that the corpora and the fuzzer's seeds leave out. */
export function rareFiles(seeds: Files): Files {
  const sector = seeds.iso.subarray(16 * SECTOR_BYTES, 17 * SECTOR_BYTES);
  const format = '666d7420 00000010 0001 0001 00005622 0000ac44 0002 0010';
  return {
    'sector-1': rawSectors(sector, 1),
    'sector-2': rawSectors(sector, 2),
    'utf-u32': utfTable('Wide', [{ Value: 0xfedcba98n }]),
    'utf-u64': wideTable(6, '0000012345678901'),
    'utf-s64': wideTable(7, 'fffffedcba987654'),
    'utf-f64': wideTable(9, '4008000000000000'),
    'awb-wide': fromHex('41465332 0208 0400 01000000 2000 0000', '000000f0', '2400000000000000 2400000001000000'),
    'wav-big-endian': fromHex('52494658 00000028 57415645', format, '64617461 00000004 0001 0002'),
    'wav-endless': fromHex('52494658 ffffffff 57415645', format, 'c0ffee00 00000000 64617461 ffffffff 0001 0002'),
    ...videoUnits(),
    ...('iso-udf' in seeds && udfDescriptors(seeds['iso-udf'])),
    ...(hasProgram('ffmpeg') && ffmpegFiles()),
  };
}
