import assert from 'node:assert/strict';
import { collectBytes, mux } from 'crikit';
import { unzipSync } from 'fflate';
import { runProgram } from '../host/programs.js';
import { syntheticPair } from '../synthetic/bank.js';
import {
  crowdedArchive,
  encoded,
  MANY,
  packAfs,
  SAMPLE_RATE,
  SECRET_KEY,
  TAG_NAME,
  THEME_LOOP,
  tone,
} from './fixtures.js';
import { assertPlays, decoded, entryBytes, folderWith, type Scenario } from './scenario.js';

const MIDDLE_PIXEL =
  "[...document.querySelector('canvas').getContext('2d').getImageData(40, 30, 1, 1).data.slice(0, 3)]";

export const BROWSING_SCENARIOS: Record<string, Scenario> = {
  async 'plays a loop for ever without a gap, and goes on to the next sound, whose key it recovers'(
    playground,
    archive,
  ) {
    await playground.open('game.afs', archive);
    await playground.select('a_theme.adx');
    assert.match(await playground.row('a_theme.adx').getByText('0:02.00').locator('..').innerText(), /^1\s/);
    await playground.row('a_theme.adx').getByRole('img', { name: 'loops' }).waitFor();
    const theme = await playground.play(5);
    assertPlays(theme, await decoded(await entryBytes(archive, 1)));
    assert.equal(theme.gaps, 0);
    assertPlays(
      await playground.hear(() => playground.button('Next sound').click()),
      await decoded(await entryBytes(archive, 2), SECRET_KEY),
    );
  },

  async 'keeps what is not audio aside, and shows an entry named like an HTML tag as text'(playground, archive) {
    await playground.open('game.afs', archive);
    await playground.row('Other files (1)').click();
    await playground.select(TAG_NAME.replace(/[<>]/g, '_'));
    assert.equal(await playground.page.locator('.playground :is(img, script)').count(), 0);
  },

  async 'searches inside closed containers, and closes a file with its messages'(playground, archive) {
    const { page } = playground;
    await playground.open('game.afs', archive);
    await page.getByRole('searchbox', { name: 'Search by name' }).fill('VOICE');
    await playground.select('voice.ahx');
    await playground.give('Replace…', 'notes.txt', new TextEncoder().encode('These are words, and no sound.'));
    await playground.sees('notes.txt is not audio that this browser can decode');
    await page.getByRole('searchbox', { name: 'Search by name' }).fill('');
    await playground.select('game.afs');
    assert.equal(await page.locator('.messages').count(), 0);
    await playground.button('Close').click();
    await playground.open('empty.adx', new Uint8Array());
    await playground.sees('The file is empty.');
    assert.equal(await page.getByRole('treeitem').count(), 1);
  },

  async 'takes an AWB after its ACB, exports each sound once, and shows the tables'(playground) {
    const { acb, awb } = await syntheticPair([
      { name: 'theme', data: await encoded(tone(220, 1), { format: 'hca' }), streaming: 1 },
    ]);
    await playground.open('bank.acb', acb);
    await playground.give('Add files', 'bank.awb', awb);
    await playground.select('theme.hca');
    await playground.select('bank.acb');
    await playground.button('Tables').click();
    await playground.button('Open the table in CueNameTable').click();
    await playground.page.getByRole('cell', { name: 'theme' }).waitFor();
    await playground.button('Overview').click();
    await playground.give('Add a folder', 'sound', folderWith({ 'bank.acb': acb, 'bank.awb': awb }));
    await playground.sees(/^Folder\s*$/);
    assert.deepEqual(Object.keys(unzipSync((await playground.export("The game's sounds as WAV, in a ZIP")).bytes)), [
      'bank/theme.wav',
    ]);
  },

  async 'plays movies with their picture and a chosen track'(playground) {
    const { page } = playground;
    const audio = await Promise.all([330, 440].map((hertz) => encoded(tone(hertz, 3))));
    const film = 'color=red:s=80x64:r=25:d=1[a];color=blue:s=80x64:r=25:d=2[b];[a][b]concat';
    for (const [name, flags] of [
      ['a.sfd', '-bf 2 -f mpeg1video'],
      ['b.usm', '-f h264'],
      ['c.usm', '-c:v libvpx-vp9 -f ivf'],
    ]) {
      const video = [
        runProgram('ffmpeg', [
          '-v',
          'error',
          '-filter_complex',
          film,
          ...`-pix_fmt yuv420p -g 40 ${flags} -`.split(' '),
        ]),
      ];
      const movie = await collectBytes((sink) =>
        mux({ video, audio }, sink, { format: name.endsWith('usm') ? 'usm' : 'sfd' }),
      );
      await playground.open(name, movie);
      await page.waitForFunction(`document.querySelector('canvas') && ${MIDDLE_PIXEL}[0] > 200`);
      await page.getByRole('combobox', { name: 'Audio track' }).selectOption({ index: 1 });
      await playground.settles();
      assertPlays(await playground.play(), await decoded(audio[1]));
      await page.waitForFunction(`${MIDDLE_PIXEL}[2] > 200`);
    }
  },

  async 'takes a typed key where it cannot recover one, and refuses a wrong one'(playground) {
    await playground.open(
      'game.afs',
      await packAfs(new Map([['short.hca', await encoded(tone(330, 0.02), { format: 'hca', key: '1234567' })]])),
    );
    await playground.select('short.hca');
    const box = playground.page.getByRole('textbox', { name: 'Key' });
    await box.fill('7654321');
    await playground.button('Use key').click();
    await playground.page.locator('.messages .error').waitFor();
    await box.fill('1234567');
    await playground.button('Use key').click();
    await playground.button('Play').waitFor();
  },

  async 'makes a sample and plays it'(playground) {
    await playground.button('Try a sample').click();
    await playground.play();
    await playground.sees('Loop 0:02.0');
  },

  async 'takes a dropped file'(playground, archive) {
    await playground.dropOn(playground.page.locator('.playground'), 'dropped.afs', archive);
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
    await page.keyboard.press('ArrowDown');
    assertPlays(await playground.hear(() => page.keyboard.press('Space')), await decoded(await entryBytes(archive, 1)));
    await tabTo('Loop start');
    await page.keyboard.press('Shift+ArrowRight');
    await playground.lists('new loop');
    assert.equal(await page.getByRole('spinbutton', { name: 'Loop start' }).inputValue(), String(THEME_LOOP.start + 1));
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
    await page.getByRole('tree', { name: 'Files' }).press('Home');
    await playground.showsFile('many.afs');

    let downloads = 0;
    page.on('download', () => downloads++);
    await playground.button('Export').click();
    await page.locator('.job', { hasText: 'Exporting' }).getByRole('button', { name: 'Cancel' }).click();
    await playground.sees('Cancelled.');
    assert.equal(downloads, 0);
    await page.getByRole('searchbox', { name: 'Search by name' }).fill('se4321');
    await playground.select('se4321.adx');
    assert.equal((await playground.export('WAV')).name, 'se4321.wav');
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
