// Other tools replace a wave and leave the rest of the bank as it was. These checks find each thing that is then stale.
import { type ByteSource, equalBytes, plural, sameBytes, sliceSource } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import type { UtfRow, UtfTable } from '@crikit/utf';
import { readBank, type Slot, type Stream } from '../bank.js';
import { foreignCodecOf } from '../encode-types.js';
import { copiedIndex, md5Of } from '../marks.js';
import type { AcbOptions } from '../stream-banks.js';
import { NO_ROW } from '../tables.js';
import { cuesOf, ENDLESS, isSameLength, lengthOf } from './cue-lengths.js';
import { factsOf, type WaveFacts } from './wave-facts.js';
import { cellsFor, LOOP_TABLE } from './waveform-rows.js';

/** CRI's own tool is off by so many at times. */
const SAMPLE_TOLERANCE = 2;
/** Where that tool resampled a sound, it states the count of its source, which had one of these rates. */
const SOURCE_RATES = [8000, 11025, 16000, 22050, 24000, 32000, 44100, 48000, 88200, 96000];
const REMEDY = 'Extract the sound, and replace it in the original bank with crikit.';

const stale = (severity: Breach['severity'], fault: string, effect: string): Breach => ({
  rule: null,
  severity,
  fault,
  effect,
  remedy: REMEDY,
});

async function checkMarks({ name, marks, file }: Stream): Promise<Breach[]> {
  if (!file) return [];
  const copy = await copiedIndex(marks.index);
  const isIndexStale =
    copy && marks.index && !equalBytes(marks.index.subarray(0, copy.size), await file.source.read(0, copy.size));
  const isHashStale = marks.hash && !equalBytes(marks.hash, await md5Of(file.source));
  return [
    ...(isIndexStale
      ? [
          stale(
            'error',
            `the copy of the index of ${name} (StreamAwbAfs2Header) is stale`,
            'the game looks for streamed sounds in the wrong places',
          ),
        ]
      : []),
    ...(isHashStale
      ? [stale('error', `the MD5 hash of ${name} (StreamAwbHash) is stale`, 'a game that checks it refuses the pair')]
      : []),
  ];
}

function isCountOf(stated: number, count: number, { sampleRate }: WaveFacts): boolean {
  return [sampleRate, ...SOURCE_RATES].some(
    (rate) => Math.abs((stated * sampleRate) / rate - count) <= SAMPLE_TOLERANCE,
  );
}

function checkRow(label: string, row: UtfRow, facts: WaveFacts, loops: UtfTable | undefined): Breach[] {
  const breaches: Breach[] = [];
  for (const [column, wanted] of Object.entries(cellsFor(row, facts))) {
    const stated = row.integer(column) ?? wanted;
    const isCount = column === 'NumSamples';
    if (stated === wanted || (isCount && [wanted, facts.sampleCount].some((count) => isCountOf(stated, count, facts))))
      continue;
    const fault = `the waveform row of ${label} is stale: ${column} is ${stated}, where the sound calls for ${wanted}`;
    // CRI's own banks have stale counts too, and a cue's author may turn a loop off.
    if (isCount) breaches.push(stale('warning', fault, 'the game may cut it short'));
    else if (column === 'LoopFlag')
      breaches.push(stale('warning', fault, 'the game may take it to loop when it does not, or the reverse'));
    else breaches.push(stale('error', fault, 'the game picks a voice that cannot play it'));
  }

  const loopRow = row.integer('ExtensionData');
  if (!loops || loopRow === undefined) return breaches;
  const points = loopRow !== NO_ROW && loopRow < loops.rowCount ? loops.row(loopRow) : undefined;
  const stated = points && { start: points.integer('LoopStart') ?? 0, end: points.integer('LoopEnd') ?? 0 };
  const { loop } = facts;
  if (
    stated && loop
      ? isCountOf(stated.start, loop.start, facts) && isCountOf(stated.end, loop.end, facts)
      : !stated && !loop
  )
    return breaches;
  const show = (range: typeof loop | undefined): string => (range ? `${range.start} to ${range.end}` : 'none');
  const fault = `the loop data of ${label} is stale: LoopStart and LoopEnd give ${show(stated)}, where the sound has ${show(loop)}`;
  return [...breaches, stale('warning', fault, 'the game may misjudge where it is in the sound')];
}

async function checkHeads(label: string, { wave, heads }: Slot): Promise<Breach[]> {
  for (const { source } of heads)
    if (!(await sameBytes(source, sliceSource(wave.source, 0, source.size))))
      return [
        stale(
          'error',
          `the prefetch head of ${label} is stale: it is not how the streamed sound starts`,
          'the game starts another sound, and then plays noise or stops',
        ),
      ];
  return [];
}

/** What a bank says of its waves and AWBs that is no longer so. */
export async function checkAcb(source: ByteSource, options: AcbOptions): Promise<Breach[]> {
  const bank = await readBank(source, { ...options, onWarning: undefined });
  const loops = await bank.tables.get(LOOP_TABLE);
  const breaches: Breach[] = [];
  for (const stream of bank.streams) breaches.push(...(await checkMarks(stream)));
  const factsByRow = new Map<number, WaveFacts>();
  for (const [index, slot] of bank.slots.entries()) {
    if (slot.wave.damage) continue;
    const label = `entry ${index}${slot.cues.size > 0 ? ` (${[...slot.cues][0]})` : ''}`;
    breaches.push(...(await checkHeads(label, slot)));
    const facts = foreignCodecOf(slot) ? null : await factsOf(slot.wave.source);
    const type = foreignCodecOf(slot) ? undefined : slot.rows.at(0)?.integer('EncodeType');
    // Type 1 may be AHX.
    if (!facts && type !== undefined && type !== 1)
      breaches.push(
        stale(
          'error',
          `the waveform row of ${label} is stale: EncodeType is ${type}, and the sound is neither ADX nor HCA`,
          'the game cannot play it',
        ),
      );
    if (!facts) continue;
    for (const row of slot.rows) {
      factsByRow.set(row.index, facts);
      breaches.push(...checkRow(label, row, facts, loops));
    }
  }

  const show = (length: number): string => (length === ENDLESS ? 'endless' : plural(length, 'millisecond'));
  for (const { label, length, sole } of await cuesOf(bank, factsByRow)) {
    if (!sole || isSameLength(length, lengthOf(sole))) continue;
    const fault = `the Length of the cue ${label} is stale: it is ${show(length)}, where its sound is ${show(lengthOf(sole))}`;
    breaches.push(stale('warning', fault, 'a game that times things by it is off'));
  }
  return breaches;
}
