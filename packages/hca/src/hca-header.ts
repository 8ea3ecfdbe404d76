import { type ByteSource, checkLimit, CrikitError, hex, LIMITS, type Loop, readWithSchema } from '@crikit/core';
import { CriHca } from '@crikit/parsers/cri_hca';
import { checksumOf } from './hca-checksum.js';
import { BANDS, FRAME_SAMPLES } from './transform/workspace.js';

export const FORMAT = 'hca';
const VERSIONS = [0x0101, 0x0102, 0x0103, 0x0200, 0x0300];

export interface HcaHeader {
  /** The header as it is stored. */
  bytes: Uint8Array;
  version: number;
  format: CriHca.Format;
  coding: CriHca.Coding;
  usesHearingThreshold: boolean;
  cipher: number;
  /** Without the delay, as in every other count. It may lie outside the audio. */
  loop: Loop | null;
}

function checkCoding(coding: CriHca.Coding, channels: number, version: number): void {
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
  if (coding.midSide && version >= 0x0300)
    throw new CrikitError('unsupported', 'mid-side stereo is not supported', where);
  checkLimit('the output for each byte of a frame', (2 * FRAME_SAMPLES * channels) / lenFrame, LIMITS.expansion, where);
}

export async function readHeader(source: ByteSource): Promise<HcaHeader> {
  const where = { format: FORMAT };
  const { version, lenHeader } = readWithSchema(await source.read(0, 8), where, (stream) => new CriHca.Prefix(stream));
  if (!VERSIONS.includes(version))
    throw new CrikitError('unsupported', `version is ${hex(version, 4)}, which is not known`, { ...where, offset: 4 });
  const bytes = await source.read(0, lenHeader);
  if (bytes.length < lenHeader) {
    throw new CrikitError('truncated', `the file ends inside its header, after ${bytes.length} of ${lenHeader} bytes`, {
      ...where,
      offset: bytes.length,
    });
  }
  const { chunks } = readWithSchema(bytes, where, (stream) => new CriHca(stream)).header;
  if (checksumOf(bytes) !== 0)
    throw new CrikitError('malformed', 'the header has a bad checksum', { ...where, offset: lenHeader - 2 });

  const find = <Field extends keyof CriHca.Chunk>(field: Field): CriHca.Chunk[Field] | undefined =>
    chunks.find((chunk) => chunk[field] !== undefined)?.[field];
  const [format, coding, loop] = [find('format'), find('coding'), find('loop')];
  if (!format || !coding)
    throw new CrikitError('malformed', `the header has no ${format ? 'comp' : 'fmt'} chunk`, { ...where, offset: 8 });
  checkLimit('sample_rate', format.sampleRate, LIMITS.sampleRate, { ...where, offset: 13 });
  checkCoding(coding, format.numChannels, version);
  return {
    bytes,
    version,
    format,
    coding,
    usesHearingThreshold: (find('thresholdType') ?? Number(version < 0x0200)) === 1,
    cipher: find('cipher') ?? 0,
    loop: loop
      ? {
          start: loop.firstFrame * FRAME_SAMPLES + loop.numSamplesBefore - format.numDelaySamples,
          end: (loop.lastFrame + 1) * FRAME_SAMPLES - loop.numSamplesAfter - format.numDelaySamples,
        }
      : null,
  };
}
