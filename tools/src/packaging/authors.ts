// Checks of what a tool's author meets: slips, recipes, CommonJS and small bundles.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { writeFiles } from '../host/write-files.js';
import { readBlocks } from '../guide-check/blocks.js';
import { gameFiles } from '../guide-check/game-files.js';
import { runBlock } from '../guide-check/run-block.js';
import { findChromium } from '../host/programs.js';
import { workspacePath } from '../host/workspace.js';
import { bundle, checkSize } from './bundles.js';
import { makeInputs } from './examples.js';
import { runAsUser, type Sandbox } from './sandbox.js';

const NODE_TYPES = ['--types', 'node', '--typeRoots', workspacePath('node_modules/@types')];
const MAX_DETECT_BYTES = 10_000;
const recipes = (): ReturnType<typeof readBlocks> =>
  readBlocks(readFileSync(workspacePath('docs/guides/use-a-package.md'), 'utf8'));

/** Runs one of the programs beside this file on the installed packages, and gives what it prints. */
export function checkProgram(sandbox: Sandbox, name: string): string {
  const project = sandbox.withEverything();
  cpSync(workspacePath('tools/src/packaging/programs', name), join(project, name));
  return runAsUser(makeInputs(project), process.execPath, join(project, name)).trim();
}

/** The guide's recipes run on the installed packages. */
export async function checkRecipes(sandbox: Sandbox): Promise<string> {
  const folder = join(sandbox.withEverything(), 'recipes');
  writeFiles(folder, { ...(await gameFiles()), 'node_modules/.keep': '' });
  symlinkSync(workspacePath('node_modules/@types'), join(folder, 'node_modules/@types'), 'junction');
  for (const block of recipes()) runBlock(block, folder);
  return `${recipes().length} blocks`;
}

/** Renders two seconds of a sound whose loop is far shorter, and counts the samples that are not the looped sound's. */
const WEB_AUDIO_TRIAL = `
globalThis.trial = async () => {
  const [sampleRate, length, loop] = [32000, 60000, { start: 1001, end: 7778 }];
  const samples = Int16Array.from({ length: 9000 }, (_, at) => 1 + at);
  const context = new OfflineAudioContext(1, length, sampleRate);
  const playing = playLooping({ channels: 1, sampleRate, samples, loop }, context);
  await new Promise((resolve) => setTimeout(resolve, 500));
  const heard = (await context.startRendering()).getChannelData(0).map((value) => value * 32768);
  await playing;
  const first = heard.findIndex((value) => value > 0.5);
  const place = (at) => (at < loop.end ? at : loop.start + ((at - loop.start) % (loop.end - loop.start)));
  return [length - first, heard.subarray(first).filter((value, at) => Math.abs(value - samples[place(at)]) > 0.5).length];
};`;

/** The guide's recipe plays a loop through Chromium's Web Audio without a gap. */
export async function checkWebAudio(sandbox: Sandbox): Promise<void> {
  const recipe = recipes().find(({ text }) => text.includes('function playLooping'));
  assert(recipe, 'the guide has no playLooping');
  const { code } = bundle(sandbox.withEverything(), recipe.text + WEB_AUDIO_TRIAL, 'iife');
  const browser = await chromium.launch({ executablePath: findChromium() });
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ content: code });
    const [count, wrong] = await page.evaluate<number[]>('trial()');
    assert(count > 50_000 && count < 60_000 && wrong === 0, `${wrong} of ${count} samples are wrong`);
  } finally {
    await browser.close();
  }
}

const COMMONJS_CONSUMER = `import { type Audio, CrikitError, openAdx } from '@crikit/adx';
import { CriAdx } from '@crikit/parsers/cri_adx';
import { openPath } from 'crikit/node';

export const isOurs = (error: unknown): boolean => error instanceof CrikitError;
export const opened: Promise<Audio> = openAdx(openPath('inputs/theme.adx').source);
export const encoding: number = CriAdx.Encoding.STANDARD;
// @ts-expect-error This would pass if the types had decayed to any.
export const wrong = (): unknown => openPath(42);
`;

/** CommonJS TypeScript finds the types, under the old resolution and the new. */
export function checkCommonJs(sandbox: Sandbox): void {
  const project = sandbox.withEverything();
  writeFiles(project, { 'consumer.cts': COMMONJS_CONSUMER });
  const tsc = [
    workspacePath('node_modules/typescript/bin/tsc'),
    'consumer.cts',
    '--strict',
    '--target',
    'es2022',
    ...NODE_TYPES,
  ];
  for (const flags of ['--module commonjs --moduleResolution node10 --ignoreDeprecations 6.0', '--module nodenext'])
    runAsUser(project, process.execPath, ...tsc, ...flags.split(' '));
  const script = "require('./consumer.cjs').opened.then((audio) => console.log(audio.sampleRate))";
  // Node requires ES modules from 20.19 on.
  if ('require_module' in process.features) assert.equal(runAsUser(project, process.execPath, '-e', script), '32000\n');
}

/** `detect` alone bundles within its budget without splitting, and the bundle detects. */
export function checkDetectBundle(sandbox: Sandbox): string {
  const project = sandbox.withEverything();
  const bundled = bundle(project, "export { detect } from 'crikit';");
  writeFiles(project, { 'detect.js': bundled.code });
  const script = `import { readFileSync } from 'node:fs'; import { detect } from '../detect.js';
    for (const name of ['theme.adx', 'movie.usm', 'game.iso']) console.log((await detect(readFileSync(name))).id);`;
  assert.equal(
    runAsUser(makeInputs(project), process.execPath, '--input-type=module', '-e', script),
    'adx\nusm\niso\n',
  );
  return checkSize(bundled, MAX_DETECT_BYTES);
}
