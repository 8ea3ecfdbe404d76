import { CrikitError, SettingsReader } from '@crikit/core';
import type { HcaSettings } from '@crikit/hca';
import { BANDS, FORMAT, VERSIONS } from '@crikit/hca/internal';

const CHUNKS = ['dec', 'ath', 'ciph', 'pad'];
const MAX_COMMENT_BYTES = 255;
const LARGEST_FLOAT = 3.4e38;

function readFields(reader: SettingsReader): HcaSettings {
  const required = <T>(key: string, value: T | undefined): T => {
    if (value === undefined) throw reader.invalid(key, 'given');
    return value;
  };
  const integer = (key: string, low: number, high: number): number => required(key, reader.integer(key, low, high));
  const boolean = (key: string): boolean => required(key, reader.boolean(key));

  const { chunks, volume = null } = reader.values;
  if (!Array.isArray(chunks) || !chunks.every((tag): tag is string => CHUNKS.includes(tag as string)))
    throw reader.invalid('chunks', `a list of some of ${CHUNKS.join(', ')}`);
  if (volume !== null && !(typeof volume === 'number' && Math.abs(volume) <= LARGEST_FLOAT))
    throw reader.invalid('volume', 'a number that a 32-bit float holds');
  if ((reader.hexBytes('commentHex')?.length ?? 0) > MAX_COMMENT_BYTES)
    throw reader.invalid('commentHex', `at most ${MAX_COMMENT_BYTES} bytes`);

  // The `dec` chunk has a nibble for each of the tracks and the speakers, and no place for rebuilt bands.
  const isOld = chunks.includes('dec');
  const channels = integer('channels', 1, 16);
  const bands = integer('bands', 1, BANDS);
  const baseBands = integer('baseBands', 1, bands);
  return {
    version: required('version', reader.choice('version', Object.keys(VERSIONS))),
    channels,
    frameBytes: integer('frameBytes', 8, 0xffff),
    bands,
    baseBands,
    stereoBands: integer('stereoBands', 0, bands - baseBands),
    bandsPerGroup: integer('bandsPerGroup', 0, isOld ? 0 : BANDS),
    tracks: integer('tracks', 0, Math.min(channels, 15)),
    channelConfig: integer('channelConfig', 0, isOld ? 15 : 0xff),
    fillsNoise: boolean('fillsNoise'),
    usesHearingThreshold: boolean('usesHearingThreshold'),
    cipher: required('cipher', reader.choice('cipher', [0, 1, 56])),
    isOnlyMarked: boolean('isOnlyMarked'),
    masksTags: boolean('masksTags'),
    chunks,
    headerBytes: reader.integer('headerBytes', 0, 0xffff) ?? null,
    volume,
    commentHex: reader.string('commentHex') ?? null,
  };
}

/** Checks the settings of an original, which may have been stored and edited since they were read. */
export function checkedLike(like: unknown): HcaSettings {
  try {
    return readFields(new SettingsReader(like, "the original's settings"));
  } catch (error) {
    // The fault is the caller's, and not that of a file.
    throw error instanceof CrikitError ? new CrikitError('argument', error.reason, { format: FORMAT }) : error;
  }
}
