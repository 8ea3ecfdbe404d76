import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ByteSource, Writer } from '@crikit/core';
import { fileSource, withIoErrors } from '@crikit/core/node';
import { writeInPlace } from '@crikit/core/node/internal';
import { removeAtExit } from './cleanup.js';

let folder: string | undefined;

/** A folder that lasts until the process ends. Only the main thread can see to that, so it hands workers its own. */
export function temporaryFolder(handed?: string): string {
  folder ??= handed;
  if (folder === undefined) {
    folder = withIoErrors('write', tmpdir(), () => mkdtempSync(join(tmpdir(), 'crikit-')));
    removeAtExit(folder);
  }
  return folder;
}

/** Writes a file in that folder, and returns its path. */
export async function writeTemporary(writer: Writer): Promise<string> {
  const path = join(temporaryFolder(), Math.random().toString(36).slice(2));
  await writeInPlace(path, writer, { flags: 'wx' });
  return path;
}

/** A spool on disk, so that memory does not grow with the audio. */
export async function spoolToDisk(writer: Writer): Promise<ByteSource> {
  return fileSource(await writeTemporary(writer));
}
