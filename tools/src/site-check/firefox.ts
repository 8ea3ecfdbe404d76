// Playwright drives only its own build of Firefox, so the one that people have is driven through Puppeteer.
import assert from 'node:assert/strict';
import { encodeWav } from '@crikit/wav';
import { collectBytes, mux, replace } from 'crikit';
import { launch } from 'puppeteer-core';
import { runProgram } from '../host/programs.js';
import { encoded, tone } from './fixtures.js';

/** Opens an archive, replaces an encrypted sound at another rate, saves, and shows a movie's picture. */
export async function checkInFirefox(executablePath: string, siteUrl: string, archive: Uint8Array): Promise<string> {
  const browser = await launch({ browser: 'firefox', executablePath });
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(60_000);
    await page.setViewport({ width: 1280, height: 860 });
    await page.goto(`${siteUrl}playground.html`);
    const find = (selector: string, text: string): string =>
      `[...document.querySelectorAll('${selector}')].find((one) => one.textContent.includes('${text}'))`;
    async function drop(target: string, name: string, bytes: Uint8Array): Promise<void> {
      await page.waitForFunction(`!!${target}`);
      await page.evaluate(`{
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array([${bytes.join()}])], '${name}'));
        ${target}.dispatchEvent(Object.defineProperty(new DragEvent('drop', { bubbles: true, cancelable: true }), 'dataTransfer', { value: dataTransfer }));
      }`);
    }
    const [wav, whole] = [await encodeWav(tone(523, 2, 2, 44100)), "document.querySelector('.playground')"];
    await drop(whole, 'game.afs', archive);
    await drop(find('[role=treeitem]', 'b_secret.adx'), 'new.wav', wav);
    await page.waitForFunction(`!!${find('button', 'Original')} && !!document.querySelector('.wave path[d^=M]')`);
    await page.evaluate('void (URL.createObjectURL = (blob) => ((window.saved = blob), "data:,"))');
    await page.evaluate(`${find('button', 'Save changed files')}.click()`);
    await page.waitForFunction('!!window.saved');
    const saved = await page.evaluate('saved.arrayBuffer().then((buffer) => new Uint8Array(buffer).join())');
    assert.ok(
      saved === (await collectBytes((sink) => replace(archive, 2, wav, sink))).join(),
      "the result is not the library's",
    );

    const video = [runProgram('ffmpeg', '-v error -f lavfi -i color=red:80x64:d=1 -f mpeg1video -'.split(' '))];
    const audio = [await encoded(tone(330, 1))];
    await drop(whole, 'a.sfd', await collectBytes((sink) => mux({ video, audio }, sink)));
    await page.waitForFunction(
      "document.querySelector('canvas')?.getContext('2d').getImageData(9, 9, 1, 1).data[0] > 200",
    );
    return await browser.version();
  } finally {
    await browser.close();
  }
}
