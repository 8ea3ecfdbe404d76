import {
  A_BOOLEAN,
  A_FUNCTION,
  A_NUMBER,
  A_STRING,
  checkOptions,
  isObject,
  listOf,
  oneOf,
  type Rule,
  type Rules,
  wholeNumber,
} from '@crikit/core/internal';

const isPosition = (at: unknown): boolean =>
  typeof at === 'number' || (isObject(at) && typeof (at.seconds ?? at.samples) === 'number');
const isRange = (loop: unknown): boolean =>
  isObject(loop) && isPosition(loop.start) && (loop.end === undefined || isPosition(loop.end));
const A_SELECTOR: Rule = (value) => typeof value !== 'string' && typeof value !== 'number' && 'an index or a path';

/** An option means the same in each function of the facade. Ranges that depend on the format are left to that. */
const RULES: Rules = {
  key: (value) => value !== null && typeof value !== 'bigint' && A_STRING(value),
  keys: listOf(A_STRING),
  keyPool: A_FUNCTION,
  name: A_STRING,
  imaRounding: oneOf('standard', 'multiply'),
  applyVolume: A_BOOLEAN,
  readThrough: A_BOOLEAN,
  format: A_STRING,
  cipher: A_NUMBER,
  adxVersion: oneOf(3, 4, 5),
  adxEncoding: oneOf(2, 3, 4),
  cutoff: (value) => value !== 'auto' && A_NUMBER(value) && 'a number or "auto"',
  keepChannelOrder: A_BOOLEAN,
  bitRate: A_NUMBER,
  quality: oneOf('highest', 'high', 'middle', 'low', 'lowest'),
  hcaVersion: oneOf('1.3', '2.0', '3.0'),
  blockSize: A_NUMBER,
  audCodec: oneOf('ima', 'westwood'),
  audHeader: oneOf(8, 12),
  loop: (value) =>
    value !== null && value !== 'all' && value !== 'auto' && !isRange(value) && '{ start, end }, "all", "auto" or null',
  sampleRate: wholeNumber(1),
  channels: wholeNumber(1),
  volume: (value) => value !== 'match' && A_NUMBER(value) && 'a number of decibels or "match"',
  strict: A_BOOLEAN,
  raw: A_BOOLEAN,
  encode: A_BOOLEAN,
  version: oneOf(1, 2),
  entries: listOf(A_SELECTOR),
  loops: A_NUMBER,
  fadeSeconds: A_NUMBER,
  importAudio: A_FUNCTION,
  writeCompanion: A_FUNCTION,
  reportOn: A_FUNCTION,
};

/** Throws an `argument` error that names the first option to be of the wrong kind. */
export const checkFacadeOptions = (options: unknown): void => checkOptions(options, RULES);
