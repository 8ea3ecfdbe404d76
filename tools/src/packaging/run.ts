// npm run check:packages [-- STEP...]. It packs what is built, so build first.
import { checkManifest, checkRootDependencies, checkTypes, checkWithPublint } from './contents.js';
import { checkExamples } from './examples.js';
import { checkBundle, checkConsumer, checkGitInstall, checkTarballInstall } from './installs.js';
import { type Packed, Sandbox } from './sandbox.js';

const sandbox = new Sandbox();
const counts = { passed: 0, failed: 0 };

function report(name: string, check: () => unknown): void {
  try {
    const note = check();
    counts.passed++;
    console.log(`ok    ${name}${typeof note === 'string' ? `: ${note}` : ''}`);
  } catch (error) {
    counts.failed++;
    console.log(`FAIL  ${name}: ${error instanceof Error ? error.message : String(error)}`);
  }
}

function reportEach(name: string, check: (packed: Packed) => void): void {
  for (const packed of sandbox.packed) report(`${name} of ${packed.manifest.name}`, () => check(packed));
}

const STEPS: Record<string, () => void> = {
  manifests: () => {
    reportEach('manifest', checkManifest);
    report("the root's dependencies", checkRootDependencies);
  },
  publint: () => reportEach('publint', checkWithPublint),
  types: () => reportEach('types', checkTypes),
  tarballs: () => report('install from tarballs', () => checkTarballInstall(sandbox)),
  examples: () => reportEach('examples', (packed) => checkExamples(sandbox, packed)),
  consumer: () => report('strict TypeScript consumer', () => checkConsumer(sandbox)),
  bundle: () => report('browser bundle of @crikit/adx', () => checkBundle(sandbox)),
  git: () => report('install from a git URL', () => checkGitInstall(sandbox)),
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STEPS);
try {
  if (chosen.every((step) => Object.hasOwn(STEPS, step))) {
    for (const step of chosen) STEPS[step]();
    console.log(`packages: ${counts.passed} passed, ${counts.failed} failed`);
    process.exitCode = counts.failed > 0 ? 1 : 0;
  } else {
    console.error(`The steps are ${Object.keys(STEPS).join(', ')}.`);
    process.exitCode = 2;
  }
} finally {
  sandbox.remove();
}
