import assert from 'node:assert/strict';
import { join } from 'node:path';
import { encodeWav } from '@crikit/wav';
import axe from 'axe-core';
import { collectBytes, mux } from 'crikit';
import { runProgram } from '../host/programs.js';
import { syntheticPair } from '../synthetic/bank.js';
import { resampling } from './editing-scenarios.js';
import { encoded, tone } from './fixtures.js';
import type { PlaygroundPage } from './playground-page.js';
import type { Scenario } from './scenario.js';

const LOOKS = {
  light: { colorScheme: 'light', width: 1280, height: 860 },
  dark: { colorScheme: 'dark', width: 1280, height: 860 },
  narrow: { colorScheme: 'light', width: 390, height: 800 },
} as const;

/** Runs axe-core on a state of the page in each look. With SCREENSHOTS set, it also saves their pictures in that folder. */
async function examine(playground: PlaygroundPage, state: string): Promise<string[]> {
  const { page } = playground;
  const faults: string[] = [];
  for (const [look, { colorScheme, ...size }] of Object.entries(LOOKS)) {
    await page.setViewportSize(size);
    await page.emulateMedia({ colorScheme });
    await playground.settles();
    await page.evaluate(
      'new Promise(requestAnimationFrame).then(() => Promise.allSettled(document.getAnimations().map(({ finished }) => finished)))',
    );
    const { violations } = await page.evaluate<axe.AxeResults>("axe.run('.playground')");
    for (const { id, nodes } of violations)
      faults.push(`${state}, ${look}: ${id} at ${nodes[0].html.slice(0, 90)} ${nodes[0].any.at(0)?.message ?? ''}`);
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${state}-${look}.png`), fullPage: true });
  }
  await page.setViewportSize(LOOKS.light);
  return faults;
}

export const SITE_SCENARIOS: Record<string, Scenario> = {
  async 'passes axe-core in each state, light, dark and narrow'(playground) {
    await playground.button('Try a sample').waitFor();
    await playground.page.evaluate(axe.source);
    const faults = await examine(playground, 'welcome');
    await playground.button('Try a sample').click();
    await playground.button('Play').waitFor();
    await playground.row('effects.afs').click();
    await playground.select('bgm01_title.adx');
    faults.push(...(await examine(playground, 'sound')));
    await playground.replace('my song.wav', await encodeWav(tone(330, 6, 2, 44100)));
    await playground.button('Verify').click();
    await playground.sees(/found/i);
    faults.push(...(await examine(playground, 'changed')));
    await playground.button('Bytes').click();
    await playground.page.locator('.byte').first().waitFor();
    faults.push(...(await examine(playground, 'bytes')));

    const data = await encoded(tone(220, 1));
    await playground.open(
      'bank.acb',
      (
        await syntheticPair([
          { name: 'jump', data },
          { name: 'land', data },
        ])
      ).acb,
    );
    await playground.button('Tables').click();
    await playground.button('Open the table in WaveformTable').click();
    faults.push(...(await examine(playground, 'tables')));
    await playground.button('Overview').click();
    const video = [runProgram('ffmpeg', '-v error -f lavfi -i testsrc2=320x240:d=1 -q:v 3 -f mpeg1video -'.split(' '))];
    await playground.open('intro.sfd', await collectBytes((sink) => mux({ video, audio: [data] }, sink)));
    await playground.page.locator('canvas[width]').waitFor();
    faults.push(...(await examine(playground, 'movie')));
    await playground.open('short.hca', await encoded(tone(330, 0.02), { format: 'hca', key: '1234567' }));
    await playground.page.getByRole('textbox', { name: 'Key' }).fill('wrong');
    await playground.button('Use key').click();
    await playground.page.locator('.messages').waitFor();
    faults.push(...(await examine(playground, 'locked')));
    assert.deepEqual(faults, []);
  },

  async 'ranks a guide first in a search'({ page }) {
    await page.getByRole('button', { name: 'Search' }).click();
    for (const word of ['loop', 'key', 'replace']) {
      await page.locator('#localsearch-input').fill(word);
      const first = page.locator('#localsearch-list a', { hasText: new RegExp(word, 'i') }).first();
      assert.match((await first.getAttribute('href')) ?? '', /\/guides\//);
    }
  },
};

/** Loads the page, has `stopServer` end its host, and then loads it again and works. */
export const offline =
  (stopServer: () => void): Scenario =>
  async (playground, archive) => {
    await playground.page.waitForFunction('navigator.serviceWorker.controller !== null');
    stopServer();
    await playground.page.reload();
    await resampling(playground, archive);
    await playground.page.getByRole('link', { name: 'Guides' }).click();
    await playground.page.locator('.vp-doc h1').waitFor();
  };
