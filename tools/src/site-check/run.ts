import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { findProgram } from '../programs.js';
import { BROWSING_SCENARIOS } from './browsing-scenarios.js';
import { EDITING_SCENARIOS } from './editing-scenarios.js';
import { gameArchive } from './fixtures.js';
import { PlaygroundPage } from './playground-page.js';
import { serveSite } from './server.js';

/** Only ends a wait for something that will never come. Nothing here measures speed. */
const PATIENCE_MILLISECONDS = 60_000;

function giveUp(reason: string): never {
  console.error(`site: ${reason}`);
  process.exit(1);
}

const folder = process.argv.at(2) ?? fileURLToPath(new URL('../../../docs/.vitepress/dist', import.meta.url));
if (!existsSync(join(folder, 'playground.html'))) giveUp(`no built site in ${folder}; run \`npm run docs:build\``);
const executablePath =
  ['chromium', 'chromium-browser', 'google-chrome'].map(findProgram).find(Boolean) ?? giveUp('Chromium is not on PATH');

const archive = await gameArchive();
const site = await serveSite(folder);
const browser = await chromium.launch({ executablePath });
const tally = { passed: 0, failed: 0 };
console.log(`Chromium ${browser.version()} at ${site.url}`);

for (const [name, scenario] of Object.entries({ ...BROWSING_SCENARIOS, ...EDITING_SCENARIOS })) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 } });
  context.setDefaultTimeout(PATIENCE_MILLISECONDS);
  const playground = new PlaygroundPage(await context.newPage());
  try {
    await playground.visit(site.url);
    await scenario(playground, archive);
    assert.equal(playground.faults.length, 0, 'the page did something that it never should');
    tally.passed++;
    console.log(`ok      ${name}`);
  } catch (error) {
    tally.failed++;
    const messages = await playground.page.locator('.messages li').allInnerTexts();
    const lines = [...String(error).split('\n').slice(0, 30), ...playground.faults, ...messages];
    console.log([`FAILED  ${name}`, ...lines].join('\n        '));
  }
  await context.close();
}

await browser.close();
site.close();
console.log(`site: ${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 ? 1 : 0;
