import { dirname, join, parse, resolve } from 'node:path';
import { FileNamer } from 'crikit';
import type { Sound } from './sounds.js';

/** Gives each sound a path of its own, in folders that mirror the folders and containers that it is in. */
class OutputTree {
  readonly #namers = new Map<string, FileNamer>();
  readonly #folders = new Map<string, string>();

  take(folder: string, stem: string, extension: string): string {
    const namer = this.#namers.get(folder) ?? new FileNamer();
    this.#namers.set(folder, namer);
    return join(folder, namer.take(stem, extension));
  }

  /** The same `id` always gives the same folder, and another id never does. */
  subfolder(parent: string, id: string, name: string): string {
    const folder = this.#folders.get(id) ?? this.take(parent, name, '');
    this.#folders.set(id, folder);
    return folder;
  }
}

/** Where a sound's WAV goes if no `-o` is given: beside it, and never over it. */
export function defaultWavPath(path: string): string {
  const { dir, name, ext } = parse(path);
  return join(dir, ext.toLowerCase() === '.wav' ? `${name}.decoded.wav` : `${name}.wav`);
}

/**
 * The output path of each sound. A lone folder or container fills `output` itself, and several get a folder each.
 * Without `output`, each goes beside its input, to a folder whose name ends in `_wav`.
 */
export function outputPaths(
  sounds: readonly Sound[],
  inputCount: number,
  output: string | undefined,
  extension: string,
): string[] {
  const tree = new OutputTree();
  return sounds.map(({ argument, names, folderDepth }) => {
    const stems = names.map((name, depth) => (depth < folderDepth ? name : parse(name).name));
    let folder = output ?? dirname(resolve(argument));
    if (output === undefined && names.length === 1)
      return tree.take(folder, parse(defaultWavPath(names[0])).name, '.wav');
    for (let depth = output !== undefined && inputCount === 1 ? 1 : 0; depth < names.length - 1; depth++) {
      const suffix = output === undefined && depth === 0 ? '_wav' : '';
      folder = tree.subfolder(folder, JSON.stringify([argument, names.slice(0, depth + 1)]), stems[depth] + suffix);
    }
    return tree.take(folder, stems[stems.length - 1], `.${extension}`);
  });
}
