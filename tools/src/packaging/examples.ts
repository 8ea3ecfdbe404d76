// Runs the examples in the packages' READMEs.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeFiles } from '../host/write-files.js';
import { runProgram } from '../host/programs.js';
import { syntheticAcb } from '../synthetic/bank.js';
import { syntheticIso } from '../synthetic/disc.js';
import { syntheticHca } from '../synthetic/hca.js';
import { OPEN_GROUP, syntheticVideo } from '../synthetic/video.js';
import { workspacePath } from '../host/workspace.js';
import { type Packed, runAsUser, type Sandbox } from './sandbox.js';

/** The files that the examples open. The installed command makes those that it can write. Containers hold a mix. */
export function makeInputs(project: string): string {
  const folder = join(project, 'inputs');
  if (existsSync(folder)) return folder;
  const theme = readFileSync(workspacePath('samples/theme.adx'));
  writeFiles(folder, {
    'theme.adx': theme,
    'music/theme.adx': theme,
    'music/unknown.bin': 'not a sound',
    'music/void.bin': '',
    'video.m1v': syntheticVideo({ groups: [OPEN_GROUP] }),
    'theme.flac': runProgram('ffmpeg', ['-v', 'error', '-i', workspacePath('samples/theme.adx'), '-f', 'flac', '-']),
    'game.iso': syntheticIso({ 'SOUND/THEME.ADX': theme, 'SYSTEM.CNF': Buffer.from('BOOT') }),
    'effect.hca': syntheticHca(),
    'sounds.acb': syntheticAcb({
      memory: [syntheticHca()],
      waveforms: [{ MemoryAwbId: 0, StreamAwbId: 0, Streaming: 0, EncodeType: 2 }],
      synths: [[1, 0]],
      cues: [['jump', 0]],
    }),
  });
  for (const line of [
    'decode theme.adx -o theme.wav',
    'encode theme.wav --channels 1 --rate 22050 --no-loop -o voice.ahx',
    'encode theme.wav --no-loop -o speech.aud',
    'encode theme.wav --loop all -o theme.aax',
    'mux --video video.m1v --audio theme.adx -o movie.sfd',
    'mux --video video.m1v --audio theme.adx -o movie.usm',
    'mux --video video.m1v --audio theme.adx -o music/trailer.sfd',
    'mux --video video.m1v --audio theme.adx -o music/trailer.usm',
    'encrypt theme.adx --key secret -o music/under-a-key.adx',
    'pack music -o music.afs',
    'pack music -o music.cpk',
  ]) {
    runAsUser(folder, join(project, 'node_modules/.bin/crikit'), ...line.split(' '));
  }
  return folder;
}

/** Runs a README's `js` and `sh` blocks. A comment `// prints: TEXT` must match a line of the output. */
export function checkExamples(sandbox: Sandbox, { manifest }: Packed): void {
  const project = sandbox.withEverything();
  const readme = readFileSync(join(project, 'node_modules', manifest.name, 'README.md'), 'utf8');
  const blocks = [...readme.matchAll(/^```(js|sh)\n(.*?)^```$/gms)];
  assert(blocks.length > 0, 'the README has no example');
  const folder = join(project, 'examples', manifest.name);
  cpSync(makeInputs(project), folder, { recursive: true });
  for (const [, language, code] of blocks) {
    const output =
      language === 'js'
        ? runAsUser(folder, process.execPath, '--input-type=module', '-e', code)
        : runAsUser(folder, 'sh', '-ec', `PATH="$0:$PATH"\n${code}`, join(project, 'node_modules/.bin'));
    for (const [, line] of code.matchAll(/\/\/ prints: (.*)/g)) {
      assert(output.split('\n').includes(line), `expected "${line}", but it printed:\n${output}`);
    }
  }
}
