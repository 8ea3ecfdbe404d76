import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { CLI_PATH } from '../host/workspace.js';
import { scratchPath } from './inputs.js';
import { inMegabytes, inSeconds } from './report.js';

/** A whole process to measure, and the file or folder that it writes, which is removed before each run. */
export interface Run {
  command: string[];
  output?: string;
  /** Set if its output is a folder that it does not make itself. */
  needsFolder?: boolean;
  cwd?: string;
}

export interface Measurement {
  seconds: number;
  megabytes: number;
}

export const crikitRun = (args: string[], output?: string): Run => ({
  command: [process.execPath, CLI_PATH, ...args],
  output,
});
export const ffmpegRun = (args: string[], output?: string): Run => ({
  command: ['ffmpeg', '-v', 'error', '-nostdin', ...args],
  output,
});

/** Memory that has just been freed takes a copy several times as fast, which would favour whichever starts to write sooner. */
const SETTLING_SECONDS = 4;

function runOnce({ command, output, needsFolder, cwd }: Run, settles: boolean): Measurement {
  if (output !== undefined) rmSync(output, { recursive: true, force: true });
  if (output !== undefined && needsFolder) mkdirSync(output);
  if (settles) spawnSync('sh', ['-c', `sync; sleep ${SETTLING_SECONDS}`]);
  const report = scratchPath('time.txt');
  const started = performance.now();
  const { status, stderr, error } = spawnSync('time', ['-f', '%M', '-o', report, ...command], {
    cwd,
    // With this set, Node reads every certificate as it starts, which can take longer than a short job.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    stdio: ['ignore', 'ignore', 'pipe'],
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${error?.message ?? stderr.toString()}`);
  return { seconds, megabytes: (Number(readFileSync(report, 'utf8')) * 1024) / 1e6 };
}

/** Runs the commands in turn, so that a busy spell hits them all, and gives each one's median time and peak memory. */
export function measure(runs: Run[], rounds: number, { settles = false } = {}): Measurement[] {
  const results = Array.from({ length: rounds }, () => runs.map((run) => runOnce(run, settles)));
  return runs.map((_run, at) => ({
    seconds: results.map((round) => round[at].seconds).sort((a, b) => a - b)[rounds >> 1],
    megabytes: Math.max(...results.map((round) => round[at].megabytes)),
  }));
}

/** Measures crikit beside a peer three times over. The cells are the middle times, the range of the ratios, and the memory. */
export function race(ours: Run, theirs: Run, rounds: number): { cells: string[]; worst: number } {
  const ratioOf = ([one, other]: Measurement[]): number => one.seconds / other.seconds;
  const series = [1, 2, 3].map(() => measure([ours, theirs], rounds)).sort((a, b) => ratioOf(a) - ratioOf(b));
  const [best, , worst] = series.map(ratioOf);
  const memory = Math.max(...series.map(([{ megabytes }]) => megabytes));
  const times = series[1].map(({ seconds }) => inSeconds(seconds));
  return { cells: [...times, `${best.toFixed(2)} to ${worst.toFixed(2)}`, inMegabytes(memory)], worst };
}
