import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ByteSink } from '@crikit/core';
import { partialPathFor, withIoErrors } from '@crikit/core/node';
import { linkTarget, toDiskPath, writeInPlace } from '@crikit/core/node/internal';
import { removeAtExit } from './cleanup.js';

interface EarlyFile {
  path: string;
  sink: Promise<ByteSink>;
  finish: () => Promise<void>;
}

/** Files that are written before their names are known, as a movie's streams are while it is read for the first time. */
export class EarlyFiles {
  readonly #files = new Map<string, EarlyFile>();

  constructor(private readonly folder: string) {}

  #start(): EarlyFile {
    const path = partialPathFor(join(this.folder, 'stream'));
    removeAtExit(path);
    let end: (() => void) | undefined;
    let written: Promise<void>;
    const sink = new Promise<ByteSink>((resolve, reject) => {
      const writer = (opened: ByteSink): Promise<void> =>
        new Promise((done) => {
          end = done;
          resolve(opened);
        });
      written = writeInPlace(this.folder, writer, { at: path, flags: 'wx' });
      written.catch(reject);
    });
    return { path, sink, finish: () => (end?.(), written) };
  }

  readonly write = async (id: string, parts: readonly Uint8Array[]): Promise<void> => {
    const file = this.#files.get(id) ?? this.#start();
    this.#files.set(id, file);
    const sink = await file.sink;
    for (const part of parts) await sink.write(part);
  };

  async finish(): Promise<void> {
    for (const { finish } of this.#files.values()) await finish();
  }

  /** Gives a file its name. False if none was written for this id. */
  place(id: string | undefined, path: string): boolean {
    const file = id === undefined ? undefined : this.#files.get(id);
    if (file) withIoErrors('write', path, () => renameSync(toDiskPath(file.path), toDiskPath(linkTarget(path))));
    return file !== undefined;
  }

  async discard(): Promise<void> {
    await Promise.allSettled([...this.#files.values()].map(({ finish }) => finish()));
    for (const { path } of this.#files.values()) rmSync(toDiskPath(path), { force: true });
  }
}
