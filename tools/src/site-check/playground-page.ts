import { readFile } from 'node:fs/promises';
import type { Download, Locator, Page } from 'playwright-core';

/** What the page asked Web Audio to play. Positions are in samples. */
export interface Playback {
  from: number;
  loop: { start: number; end: number } | null;
}

/**
 * Runs in the page before its own scripts. It records each start, and taps the signal on its way to the speakers. It is
 * text because the TypeScript loader adds helpers to functions that the page would not have.
 */
const AUDIO_PROBE = `{
  window.playbacks = [];
  const { start } = AudioBufferSourceNode.prototype;
  const { connect } = AudioNode.prototype;
  AudioBufferSourceNode.prototype.connect = function (target) {
    if (target instanceof AudioDestinationNode) connect.call(this, (window.tap = new AnalyserNode(this.context)));
    return connect.call(this, target);
  };
  AudioBufferSourceNode.prototype.start = function (when, offset, duration) {
    const samples = (seconds) => Math.round(seconds * this.buffer.sampleRate);
    const loop = this.loop ? { start: samples(this.loopStart), end: samples(this.loopEnd) } : null;
    playbacks.push({ from: samples(offset), loop });
    window.endTime = this.context.currentTime + this.buffer.duration;
    start.call(this, when, offset, duration);
  };
  window.isAudible = () => {
    if (window.tap?.context.state !== 'running') return false;
    const signal = new Float32Array(tap.fftSize);
    tap.getFloatTimeDomainData(signal);
    return signal.some((value) => Math.abs(value) > 0.02);
  };
}`;

/** The playground as a person uses it, and a record of all that it should never do. */
export class PlaygroundPage {
  readonly faults: string[] = [];

  constructor(readonly page: Page) {}

  async visit(siteUrl: string): Promise<void> {
    const { page, faults } = this;
    const { origin } = new URL(siteUrl);
    await page.context().route(
      (url) => url.origin !== origin,
      (route) => route.abort(),
    );
    page.context().on('request', (request) => {
      if (new URL(request.url()).origin !== origin) faults.push(`a request to another origin: ${request.url()}`);
      if (request.method() !== 'GET') faults.push(`an upload: ${request.method()} ${request.url()}`);
    });
    page.on('response', (response) => response.status() >= 400 && faults.push(`not found: ${response.url()}`));
    page.on('websocket', (socket) => faults.push(`a WebSocket: ${socket.url()}`));
    page.on('pageerror', (error) => faults.push(`a page error: ${error.message}`));
    page.on('dialog', (dialog) => {
      faults.push(`a dialog: ${dialog.message()}`);
      void dialog.dismiss();
    });
    await page.addInitScript(AUDIO_PROBE);
    await page.goto(`${siteUrl}playground.html`);
  }

  button(name: string): Locator {
    return this.page.getByRole('button', { name, exact: true });
  }

  row(name: string): Locator {
    return this.page.getByRole('treeitem').filter({ has: this.page.getByText(name, { exact: true }) });
  }

  async sees(text: string | RegExp): Promise<void> {
    await this.page.locator('.playground').getByText(text).first().waitFor();
  }

  async showsFile(name: string): Promise<void> {
    await this.page.getByRole('heading', { name, exact: true }).waitFor();
  }

  async select(name: string): Promise<void> {
    await this.row(name).click();
    await this.showsFile(name);
  }

  /** Presses a button that asks for a file, and gives it one. */
  async give(button: string, name: string, bytes: Uint8Array): Promise<void> {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), this.button(button).click()]);
    await chooser.setFiles({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(bytes) });
  }

  async open(name: string, bytes: Uint8Array): Promise<void> {
    await this.give('Open files', name, bytes);
    await this.showsFile(name);
  }

  /** Presses a button, and waits for so many files. */
  async downloads(button: string, count: number): Promise<{ name: string; bytes: Uint8Array }[]> {
    const files: Download[] = [];
    await Promise.all([
      this.page.waitForEvent('download', (file) => files.push(file) === count),
      this.button(button).click(),
    ]);
    return Promise.all(
      files.map(async (file) => ({
        name: file.suggestedFilename(),
        bytes: new Uint8Array(await readFile(await file.path())),
      })),
    );
  }

  async download(button: string): Promise<{ name: string; bytes: Uint8Array }> {
    return (await this.downloads(button, 1))[0];
  }

  /** Does something that should start a sound, and waits until a signal reaches the speakers. */
  async hear(action: () => Promise<void>): Promise<Playback> {
    const count = await this.page.evaluate<number>('playbacks.length');
    await action();
    await this.#until(`playbacks.length > ${count} && isAudible()`);
    return this.page.evaluate<Playback>('playbacks.at(-1)');
  }

  play(): Promise<Playback> {
    return this.hear(() => this.button('Play').click());
  }

  /** Waits for a signal at a time when the sound would have ended, had it not looped. */
  async hearRepeat(): Promise<void> {
    await this.#until('tap.context.currentTime > endTime + 0.5 && isAudible()');
  }

  async #until(condition: string): Promise<void> {
    await this.page.waitForFunction(condition, undefined, { polling: 10 });
  }
}
