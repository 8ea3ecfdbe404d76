import { checkpoint, type TaskOptions } from '@crikit/core';
import { encode, type EncodeOptions, type Folder, pack, type PcmInput } from 'crikit';
import { blobSource, collectBlob } from './blobs.js';
import { glide, struck, Track } from './synthesizer.js';

const MUSIC_RATE = 32000;
const EFFECT_RATE = 22050;
const STEP_SECONDS = 0.25;
const BAR_STEPS = 8;
const BAR_SECONDS = BAR_STEPS * STEP_SECONDS;

/** MIDI notes: a chord, and a melody note or a rest (0) for each step. */
interface Bar {
  chord: number[];
  melody: number[];
}

const TITLE: Bar[] = [
  { chord: [48, 55, 64], melody: [76, 0, 79, 76, 74, 0, 72, 74] },
  { chord: [45, 52, 60], melody: [76, 0, 0, 72, 69, 0, 72, 0] },
  { chord: [41, 48, 57], melody: [69, 72, 77, 0, 76, 0, 72, 69] },
  { chord: [43, 50, 59], melody: [71, 0, 74, 0, 79, 0, 0, 0] },
];
const CAVERN: Bar[] = [
  { chord: [38, 45, 53], melody: [69, 0, 0, 65, 0, 0, 74, 0] },
  { chord: [34, 41, 50], melody: [70, 0, 69, 0, 65, 0, 0, 0] },
  { chord: [33, 40, 49], melody: [64, 0, 0, 67, 0, 73, 0, 0] },
];

/** A quiet opening and then the bars as a loop. The opening is the last bar's harmony, so the seam cannot be heard. */
function tune(bars: Bar[]): PcmInput {
  const played = [{ ...bars[bars.length - 1], melody: [] }, ...bars];
  const track = new Track(MUSIC_RATE, 2, played.length * BAR_SECONDS);
  played.forEach(({ chord, melody }, bar) => {
    for (let step = 0; step < BAR_STEPS; step++) {
      const start = bar * BAR_SECONDS + step * STEP_SECONDS;
      const ring = (seconds: number): number => Math.min(seconds, (BAR_STEPS - step) * STEP_SECONDS);
      track.add(struck(chord[[0, 1, 2, 1][step % 4]] + 12, 6), start, ring(0.7), 0.13, step % 2 ? 0.5 : -0.5);
      if (melody[step]) track.add(struck(melody[step], 3.5), start, ring(1.2), 0.28);
      if (bar > 0 && step % 4 === 0) {
        track.add(struck(chord[0], 2.5, 1), start, ring(1), 0.26).add(glide(150, 45, 18), start, 0.25, 0.35);
      }
    }
  });
  return track.finish({ start: BAR_SECONDS * MUSIC_RATE, end: played.length * BAR_SECONDS * MUSIC_RATE });
}

function arpeggio(notes: number[], gap: number, decay: number, ratio: number): PcmInput {
  const ring = 5 / decay;
  const track = new Track(EFFECT_RATE, 1, (notes.length - 1) * gap + ring);
  notes.forEach((note, index) => track.add(struck(note, decay, ratio), index * gap, ring, 0.45));
  return track.finish();
}

const sweep = (from: number, to: number): PcmInput =>
  new Track(EFFECT_RATE, 1, 0.5).add(glide(from, to, 9), 0, 0.5, 0.7).finish();

function packAfs(files: Record<string, Blob>): Promise<Blob> {
  const folder: Folder = {
    names: Object.keys(files),
    open: (name) => (name in files ? blobSource(files[name]) : null),
  };
  return collectBlob((sink) => pack(folder, sink));
}

/** Composes, encodes and packs a small game's worth of sound. */
export async function makeSample(task: TaskOptions): Promise<File> {
  const soundCount = 6;
  let done = 0;
  async function sound(pcm: PcmInput, options: EncodeOptions = {}): Promise<Blob> {
    const blob = await collectBlob((sink) => encode(pcm, sink, { ...options, signal: task.signal }));
    await checkpoint(task, ++done / soundCount);
    return blob;
  }
  const archive = await packAfs({
    'bgm01_title.adx': await sound(tune(TITLE)),
    'bgm02_encrypted.adx': await sound(tune(CAVERN), { key: 'playground' }),
    'effects.afs': await packAfs({
      'coin.adx': await sound(arpeggio([81, 88], 0.07, 9, 2)),
      'jump.adx': await sound(sweep(180, 900)),
      'laser.adx': await sound(sweep(2400, 150)),
    }),
    'fanfare.ahx': await sound(arpeggio([67, 72, 76, 79, 84], 0.13, 3, 3.5), { format: 'ahx' }),
  });
  return new File([archive], 'sample.afs');
}
