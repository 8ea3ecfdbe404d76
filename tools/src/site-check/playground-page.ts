import { readFile } from 'node:fs/promises';
import type { Download, Locator, Page } from 'playwright-core';

/** What the page has handed to Web Audio since some moment. */
export interface Playback {
  sampleRate: number;
  /** The first channel. */
  samples: number[];
  /** How many stretches did not start on the very sample after the one before. */
  gaps: number;
}

/**
 * Runs in the page before its own scripts. It records each start, and taps the signal on its way to the speakers. It is
 * text because the TypeScript loader adds helpers to functions that the page would not have.
 */
const AUDIO_PROBE = `{
  window.stretches = [];
  const { start, stop } = AudioBufferSourceNode.prototype;
  const { connect } = AudioNode.prototype;
  GainNode.prototype.connect = function (target) {
    if (target instanceof AudioDestinationNode) connect.call(this, (window.tap = new AnalyserNode(this.context)));
    return connect.call(this, target);
  };
  AudioBufferSourceNode.prototype.start = function (when) {
    stretches.push({ node: this, at: Math.round(when * this.buffer.sampleRate), buffer: this.buffer });
    start.call(this, when);
  };
  AudioBufferSourceNode.prototype.stop = function () {
    if (stretches.some(({ node }) => node === this)) stretches = [];
    stop.call(this);
  };
  window.secondsQueued = () => stretches.reduce((sum, { buffer }) => sum + buffer.duration, 0);
  window.playback = () => ({
    sampleRate: stretches[0].buffer.sampleRate,
    samples: stretches.flatMap(({ buffer }) => Array.from(buffer.getChannelData(0), (value) => value * 32768)),
    gaps: stretches.filter(({ at }, index) => index > 0 && at !== stretches[index - 1].at + stretches[index - 1].buffer.length).length,
  });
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

  constructor(
    readonly page: Page,
    readonly siteUrl: string,
  ) {}

  /** @param isDev Whether the server is the one for development, which talks to its pages. */
  async visit(isDev = false): Promise<void> {
    const { page, faults, siteUrl } = this;
    const { origin } = new URL(siteUrl);
    page.context().on('request', (request) => {
      if (new URL(request.url()).origin !== origin) faults.push(`a request to another origin: ${request.url()}`);
      if (request.method() !== 'GET') faults.push(`an upload: ${request.method()} ${request.url()}`);
    });
    page.on('response', (response) => response.status() >= 400 && faults.push(`not found: ${response.url()}`));
    page.on('websocket', (socket) => isDev || faults.push(`a WebSocket: ${socket.url()}`));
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

  /** Presses a button that asks for a file, and gives it one: bytes, or the path of a file or a folder. */
  async give(button: string, name: string, bytes: Uint8Array | string): Promise<void> {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), this.button(button).click()]);
    await chooser.setFiles(
      typeof bytes === 'string' ? bytes : { name, mimeType: 'application/octet-stream', buffer: Buffer.from(bytes) },
    );
  }

  async open(name: string, bytes: Uint8Array | string): Promise<void> {
    await this.button('Open files').or(this.button('Add files')).waitFor();
    await this.give((await this.button('Open files').count()) > 0 ? 'Open files' : 'Add files', name, bytes);
    await this.showsFile(name);
  }

  /** Waits until the list of changes says something. */
  async lists(text: string | RegExp): Promise<void> {
    await this.page.getByRole('region', { name: 'Changes' }).getByText(text).first().waitFor();
  }

  async replace(name: string, bytes: Uint8Array): Promise<void> {
    await this.give('Replace…', name, bytes);
    await this.lists(`from ${name}`);
    await this.button('Original').waitFor();
  }

  async dropOn(target: Locator, name: string, bytes: Uint8Array): Promise<void> {
    const make = `((transfer) => (transfer.items.add(new File([new Uint8Array(${JSON.stringify([...bytes])})], '${name}')), transfer))(new DataTransfer())`;
    await target.dispatchEvent('drop', { dataTransfer: await this.page.evaluateHandle(make) });
  }

  /** Types a number, and waits until the sound has been encoded with it. */
  async type(label: string, value: number): Promise<void> {
    const box = this.page.getByRole('spinbutton', { name: label });
    await box.fill(String(value));
    await box.blur();
    await this.settles();
  }

  async settles(): Promise<void> {
    await this.#until("!document.querySelector('.job')");
  }

  async export(choice: string): Promise<{ name: string; bytes: Uint8Array }> {
    await this.page.getByRole('combobox', { name: 'What to export' }).selectOption(choice);
    return this.download('Export');
  }

  async save(): Promise<Uint8Array> {
    return (await this.download('Save changed files')).bytes;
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

  /** Does something that should start a sound, and waits until a signal reaches the speakers and so much is queued. */
  async hear(action: () => Promise<void>, seconds = 0.2): Promise<Playback> {
    await this.page.evaluate('stretches = []');
    await action();
    await this.#until(`secondsQueued() >= ${seconds} && isAudible()`);
    return this.page.evaluate<Playback>('playback()');
  }

  play(seconds?: number): Promise<Playback> {
    return this.hear(() => this.button('Play').click(), seconds);
  }

  async #until(condition: string): Promise<void> {
    await this.page.waitForFunction(condition, undefined, { polling: 10 });
  }
}
