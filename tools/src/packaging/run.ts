// npm run check:packages [-- STEP...]. It packs what is built, so build first.
import { checkCommonJs, checkDetectBundle, checkProgram, checkRecipes, checkWebAudio } from './authors.js';
import { checkManifest, checkRootDependencies, checkTypes, checkWithPublint } from './contents.js';
import { checkExamples } from './examples.js';
import { checkBundle, checkConsumer, checkGitInstall, checkTarballInstall } from './installs.js';
import { type Packed, Sandbox } from './sandbox.js';

const sandbox = new Sandbox();
const counts = { passed: 0, failed: 0 };

async function report(name: string, check: () => unknown): Promise<void> {
  try {
    const note = await check();
    counts.passed++;
    console.log(`ok    ${name}${typeof note === 'string' ? `: ${note}` : ''}`);
  } catch (error) {
    counts.failed++;
    console.log(`FAIL  ${name}: ${error instanceof Error ? error.message : String(error)}`);
  }
}

async function reportEach(name: string, check: (packed: Packed) => void): Promise<void> {
  for (const packed of sandbox.packed) await report(`${name} of ${packed.manifest.name}`, () => check(packed));
}

const STEPS: Record<string, () => Promise<void>> = {
  manifests: async () => {
    await reportEach('manifest', checkManifest);
    await report("the root's dependencies", checkRootDependencies);
  },
  publint: () => reportEach('publint', checkWithPublint),
  types: () => reportEach('types', checkTypes),
  tarballs: () => report('install from tarballs', () => checkTarballInstall(sandbox)),
  examples: () => reportEach('examples', (packed) => checkExamples(sandbox, packed)),
  consumer: () => report('strict TypeScript consumer', () => checkConsumer(sandbox)),
  bundle: () => report('browser bundle of @crikit/adx', () => checkBundle(sandbox)),
  detect: () => report('browser bundle of detect', () => checkDetectBundle(sandbox)),
  commonjs: () => report('CommonJS TypeScript consumer', () => checkCommonJs(sandbox)),
  slips: () => report("an author's slips", () => checkProgram(sandbox, 'slips.mjs')),
  http: () => report('reading over HTTP', () => checkProgram(sandbox, 'over-http.mjs')),
  recipes: () => report("the guide's recipes", () => checkRecipes(sandbox)),
  'web-audio': () => report('a loop through Web Audio', () => checkWebAudio(sandbox)),
  git: () => report('install from a git URL', () => checkGitInstall(sandbox)),
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STEPS);
try {
  if (chosen.every((step) => Object.hasOwn(STEPS, step))) {
    for (const step of chosen) await STEPS[step]();
    console.log(`packages: ${counts.passed} passed, ${counts.failed} failed`);
    process.exitCode = counts.failed > 0 ? 1 : 0;
  } else {
    console.error(`The steps are ${Object.keys(STEPS).join(', ')}.`);
    process.exitCode = 2;
  }
} finally {
  sandbox.remove();
}
