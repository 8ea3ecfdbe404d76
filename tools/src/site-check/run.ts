// Drives the playground in browsers. Usage: npm run check:site -- [PATTERN]
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { findChromium, findProgram } from '../host/programs.js';
import { workspacePath } from '../host/workspace.js';
import { BROWSING_SCENARIOS } from './browsing-scenarios.js';
import { EDITING_SCENARIOS, resampling } from './editing-scenarios.js';
import { checkInFirefox } from './firefox.js';
import { gameArchive } from './fixtures.js';
import { PlaygroundPage } from './playground-page.js';
import type { Scenario } from './scenario.js';
import { serveSite, serveSources } from './server.js';
import { offline, SITE_SCENARIOS } from './site-scenarios.js';

/** Only ends a wait for something that will never come. Nothing here measures speed. */
const PATIENCE_MILLISECONDS = Number(process.env.PATIENCE ?? 60_000);

function giveUp(reason: string): never {
  console.error(`site: ${reason}`);
  process.exit(1);
}

const folder = workspacePath('docs/.vitepress/dist');
if (!existsSync(join(folder, 'playground.html'))) giveUp(`no built site in ${folder}; run \`npm run docs:build\``);
const find = (...names: string[]): string =>
  names.map(findProgram).find(Boolean) ?? giveUp(`${names[0]} is not on PATH`);
const wanted = new RegExp(process.argv.at(2) ?? '');

const archive = await gameArchive();
const browser = await chromium.launch({ executablePath: findChromium() ?? giveUp('chromium is not on PATH') });
const tally = { passed: 0, failed: 0 };
console.log(`Chromium ${browser.version()}`);

async function attempt(name: string, work: () => Promise<void>): Promise<void> {
  if (!wanted.test(name)) return;
  try {
    await work();
    tally.passed++;
    console.log(`ok      ${name}`);
  } catch (error) {
    tally.failed++;
    console.log(
      [
        `FAILED  ${name}`,
        ...String((error as Error).stack)
          .split('\n')
          .slice(0, 40),
      ].join('\n        '),
    );
  }
}

async function inChromium(url: string, scenario: Scenario, { isDev = false, isKept = false } = {}): Promise<void> {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 860 },
    serviceWorkers: isKept ? 'allow' : 'block',
  });
  context.setDefaultTimeout(PATIENCE_MILLISECONDS);
  const playground = new PlaygroundPage(await context.newPage(), url);
  try {
    await playground.visit(isDev);
    await scenario(playground, archive);
    assert.deepEqual(playground.faults, []);
  } catch (error) {
    console.log(
      [...playground.faults, ...(await playground.page.locator('.messages li, .pg-problem').allInnerTexts())].join(
        '\n',
      ),
    );
    throw error;
  } finally {
    await context.close();
  }
}

const site = await serveSite(folder);
for (const [name, scenario] of Object.entries({ ...BROWSING_SCENARIOS, ...EDITING_SCENARIOS, ...SITE_SCENARIOS }))
  await attempt(name, () => inChromium(site.url, scenario));
await attempt('works in Firefox', async () =>
  console.log(`        ${await checkInFirefox(find('firefox-esr', 'firefox'), site.url, archive)}`),
);
await attempt('works offline once loaded', () => inChromium(site.url, offline(site.close), { isKept: true }));
await attempt('resamples under the development server', async () => {
  const dev = await serveSources(workspacePath('docs'));
  await inChromium(dev.url, resampling, { isDev: true }).finally(dev.close);
});

await browser.close();
console.log(`site: ${tally.passed} passed, ${tally.failed} failed`);
process.exit(tally.failed > 0 || tally.passed === 0 ? 1 : 0);
