import assert from 'node:assert/strict';
import { crowdedArchive, MANY, SAMPLE_RATE, TAG_NAME, THEME_LOOP } from './fixtures.js';
import type { Scenario } from './scenario.js';

export const BROWSING_SCENARIOS: Record<string, Scenario> = {
  async 'plays an entry of an AFS, and loops it'(playground, archive) {
    await playground.open('game.afs', archive);
    await playground.select('a_theme.adx');
    const { from, loop } = await playground.play();
    assert.deepEqual({ from, loop }, { from: 0, loop: THEME_LOOP });
    await playground.hearRepeat();
  },

  async 'shows an entry named like an HTML tag as text'(playground, archive) {
    await playground.open('game.afs', archive);
    await playground.select(TAG_NAME);
    assert.equal(await playground.page.locator('.playground h1').textContent(), TAG_NAME);
    assert.equal(await playground.page.locator('.playground :is(img, script)').count(), 0);
  },

  async 'makes a sample and plays it'(playground) {
    await playground.button('Try a sample').click();
    assert.notEqual((await playground.play()).loop, null);
  },

  async 'takes a dropped file'(playground, archive) {
    const dataTransfer = await playground.page.evaluateHandle((bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], 'dropped.afs'));
      return transfer;
    }, Array.from(archive));
    await playground.page.locator('.playground').dispatchEvent('drop', { dataTransfer });
    await playground.select('a_theme.adx');
  },

  async 'ties bytes to fields, and fields to bytes'(playground, archive) {
    const { page } = playground;
    await playground.open('game.afs', archive);
    await playground.select('a_theme.adx');
    await playground.button('Bytes').click();
    const [bytes, field] = [page.locator('.byte'), page.getByRole('region', { name: 'Field' })];
    await bytes.nth(9).click();
    await field.getByText('sample_rate', { exact: true }).waitFor();
    assert.match(await field.innerText(), new RegExp(`${SAMPLE_RATE}.*4 bytes at 0x08\\s+\\w`, 's'));
    assert.deepEqual(await page.locator('.byte.marked').allTextContents(), ['00', '00', '7D', '00']);
    await page.getByRole('tree', { name: 'Fields' }).press('ArrowUp');
    await field.getByText('1 byte at 0x07').waitFor();
    assert.deepEqual(await page.locator('.byte.marked').allTextContents(), ['02']);
  },

  async 'works by keyboard'(playground, archive) {
    const { page } = playground;
    await playground.open('game.afs', archive);
    await playground.row('a_theme.adx').waitFor();
    const tabTo = async (label: string): Promise<void> => {
      for (let presses = 0; presses < 60; presses++) {
        if (await page.locator(`[aria-label="${label}"]:focus`).count()) return;
        await page.keyboard.press('Tab');
      }
      assert.fail(`Tab never reaches "${label}"`);
    };
    await tabTo('Files');
    for (const key of ['ArrowDown', 'ArrowDown']) await page.keyboard.press(key);
    assert.deepEqual((await playground.hear(() => page.keyboard.press('Space'))).loop, THEME_LOOP);
    await tabTo('Loop start');
    const nudged = await playground.hear(() => page.keyboard.press('Shift+ArrowRight'));
    assert.equal(nudged.loop?.start, THEME_LOOP.start + 1);
  },

  async 'browses 10,000 entries, drawing few of them, and cancels their ZIP'(playground) {
    const { page } = playground;
    await playground.open('many.afs', await crowdedArchive());
    await playground.row('se0.adx').waitFor();
    await page.getByRole('tree', { name: 'Files' }).press('End');
    await playground.showsFile(`se${MANY - 1}.adx`);
    await playground
      .row(`se${MANY - 1}.adx`)
      .getByText('ADX', { exact: true })
      .waitFor();
    assert.ok((await page.getByRole('treeitem').count()) < 100);
    await page.getByRole('searchbox', { name: 'Filter by name' }).fill('se4321');
    await playground.select('se4321.adx');

    let downloads = 0;
    page.on('download', () => downloads++);
    await playground.button('Save everything as a ZIP').click();
    await page.locator('.job', { hasText: 'Making the ZIP' }).getByRole('button', { name: 'Cancel' }).click();
    await playground.sees('Cancelled.');
    assert.equal(downloads, 0);
    assert.equal((await playground.download('Save WAV')).name, 'se4321.wav');
  },

  async 'says in plain words what is wrong with a file'(playground, archive) {
    await playground.open('game.afs', archive);
    await playground.select('a_theme.adx');
    await playground.give('Replace…', 'notes.txt', new TextEncoder().encode('These are words, and no sound.'));
    await playground.sees('notes.txt is not audio that this browser can decode');
    assert.equal(await playground.button('Download rebuilt file').count(), 0);
    await playground.give('Add files', 'empty.adx', new Uint8Array());
    await playground.sees('The file is empty.');
  },

  async 'fits a phone'(playground, archive) {
    const { page } = playground;
    await page.setViewportSize({ width: 360, height: 740 });
    await playground.open('game.afs', archive);
    await playground.select('a_theme.adx');
    for (const [view, content] of [
      ['Overview', '.waveform'],
      ['Bytes', '.byte'],
    ]) {
      await playground.button(view).click();
      await page.locator(content).first().waitFor();
      const overflows = await page
        .locator('html, .workspace, .detail')
        .evaluateAll((boxes) => boxes.map((box) => box.scrollWidth - box.clientWidth));
      assert.deepEqual(overflows, [0, 0, 0]);
    }
  },
};
