import { decodeName, hasSignature, type Loop, type ReportOptions } from '@crikit/core';
import { RiffWave } from '@crikit/parsers/riff_wave';
import { type CheckedLoop, checkStatedLoop } from './stated-loop.js';
import { FORMAT, type WavChunks } from './wav-chunks.js';

/** The first loop of `smpl`, with its end made exclusive. */
function samplerLoop({ sampler }: WavChunks, sampleCount: number): Loop | null {
  const first = sampler?.loops.at(0);
  // Samplers fill an unused loop with zeros.
  if (!first || (first.firstSample === 0 && first.lastSample === 0)) return null;
  // A last sample just past the audio comes from a writer that took the end to be exclusive.
  return { start: first.firstSample, end: first.lastSample === sampleCount ? sampleCount : first.lastSample + 1 };
}

/** The only region, or the only one that is named as a loop. Any others are slices or takes. */
function regionLoop({ cues, notes = [] }: WavChunks): Loop | null {
  const starts = new Map(cues?.points?.map(({ cueId, firstSample }) => [cueId, firstSample]));
  const loopIds = new Set(
    notes.filter(({ details }) => /loop/i.test(decodeName(details.text))).map(({ details }) => details.cueId),
  );
  const regions = notes.flatMap(({ header, details: { cueId = -1, numSamples, purpose } }) => {
    const start = starts.get(cueId);
    if (header.tag !== RiffWave.ChunkTag.REGION || start === undefined || !numSamples) return [];
    if (purpose && hasSignature(purpose, 'beat')) return [];
    return [{ cueId, loop: { start, end: start + numSamples } }];
  });
  const chosen = regions.length === 1 ? regions : regions.filter(({ cueId }) => loopIds.has(cueId));
  return chosen.length === 1 ? chosen[0].loop : null;
}

/** A WAV's loop: that of `smpl`, or else a cue region. */
export function readLoop(chunks: WavChunks, sampleCount: number, options: ReportOptions): CheckedLoop {
  const sampled = samplerLoop(chunks, sampleCount);
  const holder = sampled ? "the smpl chunk's" : "the cue region's";
  return checkStatedLoop(sampled ?? regionLoop(chunks), sampleCount, { format: FORMAT, holder }, options);
}
