import type { AdxHeader } from '@crikit/adx';
import { type AdxCipher, type AdxKey, type AdxKeyInput, cipherOfKey, parseAdxKey } from '@crikit/adx-crypto';
import { describeAdxKey } from '@crikit/adx-crypto/internal';
import {
  checkAdxHeader,
  MAX_HEADER_BYTES,
  SECTOR_BYTES,
  SFA_AUDIO_OFFSET,
  smallestAudioOffset,
} from '@crikit/adx/internal';
import {
  type AudioInfo,
  checkEncodable,
  checkLimit,
  CrikitError,
  type Effort,
  type Hint,
  LIMITS,
  type TaskOptions,
} from '@crikit/core';
import { reportBreaches } from '@crikit/core/internal';
import { layOut } from './adx-layout.js';
import { USUAL_CUTOFF } from './cutoff-choice.js';
import { BLOCK_BYTES, BLOCK_SAMPLES } from './search/block.js';
import type { Offload } from './search/channel-split.js';

/** The options of the ADX encoder. */
export interface AdxEncodeOptions extends TaskOptions {
  /** How hard to search. The default is `normal`. */
  effort?: Effort;
  /** The header of the file being replaced. It supplies the settings below, and the header's size and `AINF` chunk. */
  like?: AdxHeader;
  /** The header's version. The default is 4. Version 5 cannot loop. */
  version?: 3 | 4 | 5;
  /** 2 for fixed predictors, 3 (the default) for standard, 4 for exponential scales. */
  encoding?: 2 | 3 | 4;
  /** The high-pass cut-off in hertz, up to 32,767. The default is 500. `auto` takes the one that suits the sound. */
  cutoff?: number | 'auto';
  /** Starts the audio at 0x120, as Sofdec needs. A loop then takes up to 32,767 samples of silence in front. */
  sfa?: boolean;
  /** Encrypts with this key. */
  key?: AdxKeyInput;
  /** The cipher. By default a numeric key means 9, and any other 8. */
  cipher?: AdxCipher;
  /** The subkey of the AWB that the file is for. */
  subkey?: number;
  /** Lets half of the channels be encoded on another thread. The output is the same. */
  offload?: Offload;
}

export const FORMAT = 'adx';
const MAX_CHANNELS = 8;

function refuse(reason: string, hint?: Hint): never {
  throw new CrikitError('argument', reason, { format: FORMAT, hint });
}

function checkRange(what: string, value: number, low: number, high: number, hint?: Hint): void {
  if (!Number.isInteger(value) || value < low || value > high)
    refuse(`${what} is ${value}, and must be from ${low} to ${high}`, hint);
}

function chooseCipher({ key, cipher, like }: AdxEncodeOptions): AdxCipher | null {
  const chosen = cipher ?? like?.cipher;
  if (key !== undefined) return chosen ?? cipherOfKey(key);
  return chosen ? refuse(`cipher ${chosen} needs a key`) : null;
}

/** The header that some audio gets, but for its history, and the key to encrypt it with. */
export function planFile(info: AudioInfo, options: AdxEncodeOptions): { header: AdxHeader; key: AdxKey | null } {
  const { like } = options;
  const { version = like?.version ?? 4, encoding = like?.encoding ?? 3 } = options;
  const cutoff = options.cutoff === 'auto' ? USUAL_CUTOFF : (options.cutoff ?? like?.cutoff ?? USUAL_CUTOFF);
  const { channels, sampleRate } = info;
  checkEncodable(info, FORMAT);
  checkRange('the channel count', channels, 1, MAX_CHANNELS, { code: 'mix-down', channels: MAX_CHANNELS });
  checkRange('the sample rate', sampleRate, 1, LIMITS.sampleRate);
  checkRange('the cut-off', cutoff, 0, 0x7fff, { code: 'give-cutoff' });
  checkRange('the version', version, 3, 5);
  checkRange('the encoding', encoding, 2, 4);
  if (options.cutoff === 'auto' && encoding === 2) refuse('encoding 2 has no use for a cut-off, so none can be chosen');

  const cipher = chooseCipher(options);
  const isLikeOriginal = like?.cipher === cipher && like.version === version && like.encoding === encoding;
  if (cipher && (version !== 4 || encoding !== 3) && !isLikeOriginal) {
    refuse(
      `players know encryption only in version 4 with encoding 3, and this is version ${version} with encoding ${encoding}`,
    );
  }

  const { sfa: isSfa = false } = options;
  const loop = version === 5 ? null : info.loop;
  const warn = (reason: string, hint?: Hint): void =>
    options.onWarning?.(new CrikitError('unsupported', reason, { format: FORMAT, hint }));
  if (info.loop && !loop) warn('version 5 has no place for a loop, so the loop is dropped', { code: 'drop-loop' });
  if (like && (like.blockBytes !== BLOCK_BYTES || like.bitsPerSample !== 4)) {
    warn(
      `the original has ${like.blockBytes}-byte blocks of ${like.bitsPerSample}-bit codes, and the output has the usual 18 and 4`,
    );
  }

  const shape = { version, channels, infoChunk: like?.infoChunk ?? null };
  const room = isSfa ? SFA_AUDIO_OFFSET : MAX_HEADER_BYTES - (loop ? SECTOR_BYTES : 0);
  if (smallestAudioOffset(shape, loop !== null) > room) {
    warn("the original's information chunk does not fit in the header, and is dropped");
    shape.infoChunk = null;
  }
  const keptOffset = like && !like.loop && like.audioOffset <= MAX_HEADER_BYTES ? like.audioOffset : undefined;
  const layout = layOut({ ...info, loop }, shape, isSfa ? SFA_AUDIO_OFFSET : keptOffset, isSfa);
  checkLimit('the sample count', layout.sampleCount, 0xffffffff, { format: FORMAT });
  if (loop)
    checkLimit(
      "the loop's end byte",
      Math.ceil(layout.sampleCount / BLOCK_SAMPLES) * channels * BLOCK_BYTES,
      0xffff0000,
      { format: FORMAT },
    );

  const header = {
    ...shape,
    ...layout,
    encoding,
    sampleRate,
    cutoff,
    cipher,
    blockBytes: BLOCK_BYTES,
    bitsPerSample: 4,
    history: [],
  };
  reportBreaches(checkAdxHeader(header), like ? checkAdxHeader(like) : [], FORMAT, options);
  if (!cipher || options.key === undefined) return { header, key: null };
  if (typeof options.key === 'string') options.onNote?.(describeAdxKey(options.key, cipher, options.subkey));
  return { header, key: parseAdxKey(options.key, cipher, options.subkey) };
}
