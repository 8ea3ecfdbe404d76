import { join, parse, sep } from 'node:path';
import { FileNamer, type TreeNode } from 'crikit';
import { decodedPath, stemOf } from 'crikit/internal';
import { pathOf } from '../files/inputs.js';

/** A sound's output, and the folder that it may not leave. */
export interface OutputPlace {
  folder: string;
  path: string;
}

/** Where a sound's WAV goes if no `-o` is given: beside it, and never over it. */
export function defaultWavPath(path: string): string {
  const { dir, name, ext } = parse(path);
  return join(dir, ext.toLowerCase() === '.wav' ? `${name}.decoded.wav` : `${name}.wav`);
}

/**
 * Gives each sound a path of its own, in folders that mirror the folders and containers that it is in. A lone input
 * fills `output` itself, and several get a folder each. Without `output`, each goes beside its input, to a folder whose
 * name ends in `_wav`.
 */
export class OutputPaths {
  readonly #namers = new Map<string, FileNamer>();
  /** For each input. The paths end in a separator. */
  readonly #folders = new Map<TreeNode, OutputPlace>();

  constructor(
    private readonly output: string | undefined,
    private readonly isLone: boolean,
  ) {}

  #take(root: TreeNode, stem: string, extension: string): OutputPlace {
    const folder = this.output ?? join(pathOf(root), '..');
    const namer = this.#namers.get(folder) ?? new FileNamer();
    this.#namers.set(folder, namer);
    return { folder, path: join(folder, namer.take(stem, extension)) };
  }

  #folderOf(root: TreeNode, isSound: boolean): OutputPlace {
    const name = (root.isFolder ? root.name : stemOf(root.name)) + (this.output === undefined ? '_wav' : '');
    // A file that is given by itself needs no folder of its own.
    const own = (this.isLone || isSound ? this.output : undefined) ?? this.#take(root, name, '').path;
    return { folder: this.output ?? own, path: join(own, '_').slice(0, -1) };
  }

  /** The place that some safe names lead to below an input. */
  below(root: TreeNode, names: readonly string[], isSound = false): OutputPlace {
    const own = this.#folders.get(root) ?? this.#folderOf(root, isSound);
    this.#folders.set(root, own);
    // A sum of strings would keep its pieces, and there may be a hundred thousand.
    return { folder: own.folder, path: [own.path, names.join(sep)].join('') };
  }

  async of(sound: TreeNode, extension: string): Promise<OutputPlace> {
    if (sound.parent) {
      const names = await decodedPath(sound);
      return this.below(sound.root, names.with(-1, names[names.length - 1].replace(/(?:\.wav)?$/, `.${extension}`)));
    }
    return this.#take(
      sound,
      stemOf(this.output === undefined ? defaultWavPath(sound.name) : sound.name),
      `.${extension}`,
    );
  }
}
