import { type ByteSource, checkLimit, CrikitError, hex, LIMITS, type Loop, readWithSchema } from '@crikit/core';
import { CriHca } from '@crikit/parsers/cri_hca';
import { checksumOf } from './hca-checksum.js';
import { BANDS, FRAME_SAMPLES } from './transform/workspace.js';

export const FORMAT = 'hca';
export const VERSIONS = { '1.1': 0x0101, '1.2': 0x0102, '1.3': 0x0103, '2.0': 0x0200, '3.0': 0x0300 } as const;

/** As in `2.0`. */
export const versionName = (version: number): string => `${version >> 8}.${version & 0xff}`;

export interface HcaHeader {
  /** The header as it is stored. */
  bytes: Uint8Array;
  version: number;
  format: CriHca.Format;
  coding: CriHca.Coding;
  usesHearingThreshold: boolean;
  usesMidSide: boolean;
  cipher: number;
  /** The factor that a player is to apply, if the header gives one. */
  volume: number | null;
  chunks: readonly CriHca.Chunk[];
  /** Without the delay, as in every other count. It may lie outside the audio. */
  loop: Loop | null;
}

function checkCoding(coding: CriHca.Coding, channels: number): void {
  const { numBands, numBaseBands, numStereoBands, numTracks, lenFrame, bandsPerGroup = 0 } = coding;
  const where = { format: FORMAT, offset: 0x18 };
  const coded = numBaseBands + numStereoBands;
  if (numBands > BANDS || numBaseBands < 1 || numStereoBands < 0 || coded > numBands) {
    const reason = `num_bands is ${numBands}, with ${numBaseBands} base and ${numStereoBands} stereo bands, which do not fit in it or in ${BANDS}`;
    throw new CrikitError('malformed', reason, where);
  }
  if (bandsPerGroup > BANDS)
    throw new CrikitError('malformed', `bands_per_group is ${bandsPerGroup}, but must be at most ${BANDS}`, where);
  if (numTracks > channels)
    throw new CrikitError('malformed', `num_tracks is ${numTracks}, more than the ${channels} channels`, where);
  checkLimit('the output for each byte of a frame', (2 * FRAME_SAMPLES * channels) / lenFrame, LIMITS.expansion, where);
}

export async function readHeader(source: ByteSource): Promise<HcaHeader> {
  const where = { format: FORMAT };
  const { version, lenHeader } = readWithSchema(await source.read(0, 8), where, (stream) => new CriHca.Prefix(stream));
  if (!Object.values<number>(VERSIONS).includes(version))
    throw new CrikitError('unsupported', `version is ${hex(version, 4)}, which is not known`, { ...where, offset: 4 });
  const bytes = await source.read(0, lenHeader);
  if (bytes.length < lenHeader) {
    throw new CrikitError('truncated', `the file ends inside its header, after ${bytes.length} of ${lenHeader} bytes`, {
      ...where,
      offset: bytes.length,
    });
  }
  return parseHeader(bytes);
}

/** @param bytes A whole header, and no more. */
export function parseHeader(bytes: Uint8Array): HcaHeader {
  const where = { format: FORMAT };
  const { prefix, header } = readWithSchema(bytes, where, (stream) => new CriHca(stream));
  const [{ version, lenHeader }, { chunks }] = [prefix, header];
  if (checksumOf(bytes) !== 0)
    throw new CrikitError('malformed', 'the header has a bad checksum', { ...where, offset: lenHeader - 2 });

  const find = <Field extends keyof CriHca.Chunk>(field: Field): CriHca.Chunk[Field] | undefined =>
    chunks.find((chunk) => chunk[field] !== undefined)?.[field];
  const [format, coding, loop] = [find('format'), find('coding'), find('loop')];
  if (!format || !coding)
    throw new CrikitError('malformed', `the header has no ${format ? 'comp' : 'fmt'} chunk`, { ...where, offset: 8 });
  checkLimit('sample_rate', format.sampleRate, LIMITS.sampleRate, { ...where, offset: 13 });
  checkCoding(coding, format.numChannels);
  return {
    bytes,
    version,
    format,
    coding,
    usesHearingThreshold: (find('thresholdType') ?? Number(version < 0x0200)) === 1,
    usesMidSide: version >= 0x0300 && Boolean(coding.midSide),
    cipher: find('cipher') ?? 0,
    volume: find('volume') ?? null,
    chunks,
    loop: loop
      ? {
          start: loop.firstFrame * FRAME_SAMPLES + loop.numSamplesBefore - format.numDelaySamples,
          end: (loop.lastFrame + 1) * FRAME_SAMPLES - loop.numSamplesAfter - format.numDelaySamples,
        }
      : null,
  };
}
