import {
  type Audio,
  type ByteInput,
  type ByteSource,
  checkpoint,
  type Container,
  CrikitError,
  sameBytes,
  toSource,
} from '@crikit/core';
import { describeEntry } from './containers/find-entry.js';
import { entryOptions, TreeBudget } from './containers/walk.js';
import { detectFormat, identify } from './detect.js';
import type { FormatHandler, OpenOptions } from './format.js';
import { findDifferences } from './differences.js';
import { open } from './open.js';

/** Something that {@link verify} found. */
export interface Finding {
  /** A `problem` is a fault of the file, a `difference` is one from the original, and a `note` is neither. */
  readonly kind: 'problem' | 'difference' | 'note';
  /** The entry that it is in, at each level of nesting. Empty for the file itself. */
  readonly path: readonly string[];
  /** What was found, in plain words. */
  readonly message: string;
}

/** The options of {@link verify}. */
export interface VerifyOptions extends OpenOptions {
  /** The file that the game shipped, to compare with. */
  like?: ByteInput;
}

/** Checks one file and, through further checkers, the files inside it. */
class Checker {
  constructor(
    private readonly findings: Finding[],
    private readonly budget: TreeBudget,
    private readonly path: readonly string[],
    private readonly options: OpenOptions,
  ) {}

  private add(kind: Finding['kind'], messages: readonly string[]): void {
    for (const message of messages) this.findings.push({ kind, path: this.path, message });
  }

  async check(source: ByteSource, original: ByteSource | null): Promise<void> {
    const onWarning = (warning: CrikitError): void => this.add('problem', [warning.message]);
    const options = {
      ...this.options,
      onWarning,
      onNote: (note: string) => this.add('note', [note]),
      onProgress: undefined,
    };
    const changed = original && !(await sameBytes(source, original)) ? original : null;
    if (changed) this.add('difference', await findDifferences(source, changed, this.options));
    // An entry may be anything, but the file that was asked about must be something that can be checked.
    if (this.path.length > 0 && !(await detectFormat(source))?.load) return;

    let container: Container | undefined;
    try {
      const { handler } = await identify(source);
      const opened = await open(source, options);
      if (opened.kind === 'audio') await this.checkAudio(opened);
      else container = opened;
      this.add('problem', await this.faultsOf(handler, source));
    } catch (error) {
      if (!(error instanceof CrikitError) || error.code === 'io') throw error;
      this.add('problem', [error.message]);
    }
    if (container) await this.checkEntries(container, changed);
  }

  private async faultsOf(handler: FormatHandler, source: ByteSource): Promise<string[]> {
    return (await handler.verify?.(source, { ...this.options, onWarning: undefined, onNote: undefined })) ?? [];
  }

  private async checkAudio(audio: Audio): Promise<void> {
    if (audio.cipher !== null && this.options.key === undefined) {
      this.add('note', ['the audio is encrypted and no key was given, so its samples were not checked']);
      return;
    }
    const chunks = audio.chunks({ reuseBuffers: true })[Symbol.asyncIterator]();
    while (!(await chunks.next()).done) await checkpoint({ signal: this.options.signal }, 0);
  }

  private async checkEntries(container: Container, original: ByteSource | null): Promise<void> {
    this.budget.enter(container, this.path.length);
    const before =
      original &&
      (await open(original, { ...this.options, onWarning: undefined, onNote: undefined }).catch(() => null));
    const originals = before?.kind === 'container' && before.format === container.format ? before.entries : [];
    const byId = new Map(originals.map((entry) => [entry.id ?? entry.index, entry.source]));
    for (const entry of container.entries) {
      if (entry.damage) this.add('problem', [entry.damage.message]);
      if (entry.damage || !entry.source) continue;
      const inner = new Checker(
        this.findings,
        this.budget,
        [...this.path, describeEntry(entry)],
        entryOptions(container, entry, this.options),
      );
      await inner.check(entry.source, byId.get(entry.id ?? entry.index) ?? null);
      if (this.path.length === 0) await checkpoint(this.options, (entry.index + 1) / container.entries.length);
    }
  }
}

/**
 * Reads all of a file and everything in it, and lists what is wrong and how it differs from an original. A problem that
 * the original has too is only a note, since the game evidently accepts it.
 */
export async function verify(input: ByteInput, options: VerifyOptions = {}): Promise<Finding[]> {
  const check = async (source: ByteSource, original: ByteSource | null): Promise<Finding[]> => {
    const findings: Finding[] = [];
    await new Checker(findings, new TreeBudget(), [], options).check(source, original);
    return findings;
  };
  const original = options.like ? toSource(options.like) : null;
  const findings = await check(toSource(input), original);
  if (!original || findings.every(({ kind }) => kind !== 'problem')) return findings;

  const inherited = new Set((await check(original, null)).map((finding) => JSON.stringify(finding)));
  return findings.map((finding) =>
    finding.kind === 'problem' && inherited.has(JSON.stringify(finding))
      ? { ...finding, kind: 'note', message: `${finding.message} (as in the original)` }
      : finding,
  );
}
