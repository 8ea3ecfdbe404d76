// The rules of CRI's player that an ADX header alone can break.
import { adxPredictors, adxSamplesPerBlock } from '@crikit/adpcm';
import { hex } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import type { AdxHeader, AdxLoop } from './adx-header.js';
import { loopBytes, SECTOR_BYTES } from './adx-header-writer.js';

export const MAX_HEADER_BYTES = 4096;
const MAX_CUTOFF = 0x7fff;
const MAX_SAMPLE_RATE = 48000;
/** How much a stream reads before the player has seen the header. */
const FIRST_READ_BYTES = 25 * SECTOR_BYTES;
const TICKS_PER_SECOND = 60;

/** A list of one breach if `isBroken`, and otherwise of none. */
export function breachIf(
  isBroken: boolean,
  rule: number,
  severity: Breach['severity'],
  fault: string,
  effect: string,
  remedy: Breach['remedy'] = { code: 'encode-again' },
): Breach[] {
  return isBroken ? [{ rule: `ADX ${rule}`, severity, fault, effect, remedy }] : [];
}

/** Whether players that work in double precision get another predictor than those that work in single. */
function dependsOnPrecision(header: AdxHeader): boolean {
  const [a, b] = [Math.SQRT2 - Math.cos((2 * Math.PI * header.cutoff) / header.sampleRate), Math.SQRT2 - 1];
  const c = (a - Math.sqrt((a + b) * (a - b))) / b;
  const [[c1, c2]] = adxPredictors({ ...header, encoding: 3 });
  return c1 !== ((c * 8192) | 0) || c2 !== ((c * c * -4096) | 0);
}

function checkCodec(header: AdxHeader): Breach[] {
  const { encoding, blockBytes, bitsPerSample, channels, sampleRate, cutoff } = header;
  return [
    breachIf(
      encoding !== 3,
      1,
      'warning',
      `the encoding is ${encoding}`,
      "CRI's player, which decodes every ADX as encoding 3, plays noise",
      'Use encoding 3, unless the game has a decoder of its own.',
    ),
    breachIf(
      blockBytes !== 18 || bitsPerSample !== 4,
      2,
      'error',
      `blocks have ${blockBytes} bytes of ${bitsPerSample}-bit codes, and not 18 of 4-bit ones`,
      "CRI's player cannot play it",
    ),
    breachIf(
      channels > 2,
      2,
      'warning',
      `there are ${channels} channels`,
      'most games, which ask for two at most, refuse it',
      { code: 'mix-down', channels: 2 },
    ),
    breachIf(
      sampleRate > MAX_SAMPLE_RATE,
      2,
      'warning',
      `the sample rate is ${sampleRate} Hz, which is over the 48 kHz that CRI's player is made for`,
      'it may stutter or play at the wrong pitch',
      { code: 'resample', sampleRate: MAX_SAMPLE_RATE },
    ),
    breachIf(
      cutoff > MAX_CUTOFF,
      7,
      'error',
      `the cut-off is ${cutoff}, which is over ${MAX_CUTOFF}`,
      "CRI's player reads it as negative, and decodes with the wrong predictor",
      { code: 'give-cutoff' },
    ),
    breachIf(
      cutoff <= MAX_CUTOFF && dependsOnPrecision(header),
      7,
      'warning',
      `a cut-off of ${cutoff} at ${sampleRate} Hz gives one predictor in single precision and another in double`,
      "some of CRI's players distort it",
      'Choose another cut-off, or a common sample rate.',
    ),
  ].flat();
}

function checkForm({ audioOffset, version, cipher, loop }: AdxHeader): Breach[] {
  return [
    breachIf(
      audioOffset > MAX_HEADER_BYTES,
      3,
      'error',
      `the header takes ${audioOffset} bytes, which is over ${MAX_HEADER_BYTES}`,
      'playback never starts',
    ),
    breachIf(
      version > 3 && audioOffset < 32,
      4,
      'error',
      `the header of version ${version} takes ${audioOffset} bytes, which is under 32`,
      "CRI's player refuses it",
    ),
    breachIf(
      version === 4 && loop !== null,
      4,
      'note',
      'the loop is in a version 4 header',
      "CRI's players of 2001 and before miss it",
      'For a game that old, use version 3.',
    ),
    breachIf(
      version < 4 && cipher !== null,
      16,
      'error',
      `it is encrypted in version ${version}`,
      "CRI's player, which decrypts from version 4 on, plays noise",
      'Decrypt it and encrypt it again.',
    ),
  ].flat();
}

function checkLoop(header: AdxHeader, loop: AdxLoop): Breach[] {
  const [startByte, endByte] = loopBytes(header, loop).map((bytes) => header.audioOffset + bytes);
  const isInsideFrame = loop.start % adxSamplesPerBlock(header) !== 0;
  const streamed = 'if the game streams it,';
  return [
    breachIf(
      isInsideFrame,
      9,
      'error',
      `the loop starts at sample ${loop.start}, inside a frame`,
      'every later pass starts early',
    ),
    breachIf(
      loop.startByte !== startByte,
      9,
      'error',
      `the loop's start byte is ${hex(loop.startByte)}, but its first sample is at ${hex(startByte)}`,
      'the second pass starts in the wrong place',
    ),
    breachIf(
      loop.startByte === startByte && startByte % SECTOR_BYTES !== 0,
      9,
      'warning',
      `the loop is off its sector: it starts at byte ${hex(startByte)}, not at a multiple of 0x800`,
      `${streamed} the second pass is noise and then stops`,
    ),
    breachIf(
      loop.endByte !== endByte,
      10,
      'error',
      `the loop's end byte is ${hex(loop.endByte)}, but its last frame ends at ${hex(endByte)}`,
      'a streamed loop loses step with its frames',
    ),
    breachIf(
      endByte <= FIRST_READ_BYTES,
      11,
      'warning',
      `the loop ends at byte ${endByte}, within the first 25 sectors`,
      `${streamed} the player may pass that end and not loop`,
      'Repeat the audio inside the loop until it is longer, unless the game plays it from memory.',
    ),
    breachIf(
      (loop.end - loop.start) * TICKS_PER_SECOND < header.sampleRate,
      12,
      'warning',
      `the loop is only ${loop.end - loop.start} samples long`,
      "CRI's player, which decodes one pass in 1/60 s, runs out of sound",
      'Repeat the audio inside the loop until it is longer.',
    ),
  ].flat();
}

/** The rules of CRI's player that a header breaks. */
export function checkAdxHeader(header: AdxHeader): Breach[] {
  return [...checkCodec(header), ...checkForm(header), ...(header.loop ? checkLoop(header, header.loop) : [])];
}
