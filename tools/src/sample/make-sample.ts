// Writes samples/theme.adx: a short tune of our own, with a lead-in and a loop. Usage: npx tsx THIS_FILE
import { collectBytes, encode } from 'crikit';
import { writeFiles } from '../host/write-files.js';
import { workspacePath } from '../host/workspace.js';

const SAMPLE_RATE = 32_000;
const STEP_SAMPLES = 6400;
/** Semitones from A at 220 Hz. */
const PHRASE = [3, 7, 10, 15, 0, 7, 12, 15, -4, 3, 8, 12, -2, 5, 10, 14];
const LEAD_IN = [-2, 2];
/** Notes ring on, so the loop starts this many notes into the phrase, where what still rings is the same each time. */
const RING_STEPS = 3;

const notes = [...LEAD_IN, ...PHRASE, ...PHRASE.slice(0, RING_STEPS)];
const sampleCount = notes.length * STEP_SAMPLES;
const samples = new Int16Array(2 * sampleCount);
const ringSamples = RING_STEPS * STEP_SAMPLES;
for (const [step, note] of notes.entries()) {
  const pitch = (2 * Math.PI * 220 * 2 ** (note / 12)) / SAMPLE_RATE;
  const right = (note + 10) / 30;
  for (let age = 0, at = step * STEP_SAMPLES; age < ringSamples && at < sampleCount; age++, at++) {
    const level = 14_000 * Math.min(age / 100, 1) * (1 - age / ringSamples) ** 3;
    const value = level * Math.sin(age * pitch + (level / 10_000) * Math.sin(2 * age * pitch));
    samples[2 * at] += value * (1 - right);
    samples[2 * at + 1] += value * right;
  }
}

const loop = { start: (LEAD_IN.length + RING_STEPS) * STEP_SAMPLES, end: sampleCount };
const pcm = { channels: 2, sampleRate: SAMPLE_RATE, samples, loop };
writeFiles(workspacePath('samples'), {
  'theme.adx': await collectBytes((sink) => encode(pcm, sink, { effort: 'best' })),
});
