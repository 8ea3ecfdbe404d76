import type { AudioInfo } from '@crikit/core';
import type { Finding, Loop } from 'crikit';

/** A file's place in the tree: the names that lead to it, as in `game.iso/SOUND/BGM.AFS/title.adx`. */
export type NodePath = string;

/** A file as it was dropped, with its folders, such as `sound/bgm/`. */
export interface DroppedFile {
  folder: string;
  file: File;
}

export type RowKind = 'folder' | 'container' | 'movie' | 'sound' | 'video' | 'other' | 'empty';

/** A line of the tree. */
export interface Row {
  path: NodePath;
  name: string;
  kind: RowKind;
  /** Its format's extension. */
  format: string | null;
  size: number;
  /** Its number in its container, which a game may ask for it by. */
  slot: number | null;
  /** Set if it holds no sound of its own: it is something else, or a bank's AWB. */
  isAside: boolean;
}

/** What takes a read of the file to know. */
export interface RowFacts {
  seconds: number;
  loops: boolean;
}

/** A sound that can be played. For a video it is silence of the same length. */
export type Playable = Pick<AudioInfo, 'channels' | 'sampleRate' | 'sampleCount' | 'loop'>;

/** The game's sound, what is to take its place, and the audio that this is encoded from. */
export type Version = 'original' | 'new' | 'source';

/** What the detail pane shows. `problem` says why a file did not open. */
export interface Description extends Row {
  label: string;
  facts: [string, string][];
  problem: string | null;
  needsKey: boolean;
  sounds: Partial<Record<Version, Playable>>;
  /** In a movie: the video to show, and the tracks to choose from. */
  movie: { video: NodePath; tracks: { path: NodePath; name: string }[] } | null;
  can: Record<'replace' | 'loop' | 'match' | 'list' | 'pack' | 'verify' | 'encrypt' | 'decrypt' | 'tables', boolean>;
  encodings: string[];
}

export interface Message {
  kind: 'note' | 'warning' | 'error';
  text: string;
}

/** What the user has chosen for a sound. A loop is in the source's samples, and if it is left out is the source's own. */
export interface Settings {
  loop?: Loop | null;
  volume?: number | 'match';
}

/** A change that has not been saved. */
export interface Change extends Settings {
  path: NodePath;
  /** The user's file. Null if only the loop or the volume of the game's own sound changes. */
  sourceName: string | null;
  messages: Message[];
  /** The opened file that it is in. */
  file: { path: NodePath; size: number; hasCompanions: boolean };
}

export interface Changes {
  list: Change[];
  canUndo: boolean;
}

/** What to make of a file. */
export type Export =
  | { as: 'copy' | 'decrypted' | 'sounds' | 'entries' }
  | { as: 'wav'; loops: number; fadeSeconds: number }
  | { as: 'encoded' | 'packed'; format: string }
  | { as: 'encrypted'; key: string };

export interface Download {
  name: string;
  blob: Blob;
}

/** Samples for Web Audio. */
export interface Clip {
  sampleRate: number;
  planes: Float32Array<ArrayBuffer>[];
}

/** The lowest and the highest value in each column of a picture of a sound, from -1 to 1. */
export interface Peaks {
  lows: Float32Array;
  highs: Float32Array;
}

/** Some rows of an @UTF table. A cell that holds a table has the `key` that reads it. */
export interface TablePage {
  name: string;
  rowCount: number;
  columns: string[];
  rows: { text: string; key?: string }[][];
}

/** A field of a schema. Its `key` is the index of a child at each level, as in `0/2`. */
export interface Field {
  key: string;
  name: string;
  doc: string;
  value: string;
  offset: number | null;
  size: number;
  hasChildren: boolean;
}

/** Everything that the worker does. */
export interface Operations {
  /** Gives the paths of what was added at the top. */
  addFiles(files: DroppedFile[]): NodePath[];
  closeFile(path: NodePath): Changes;
  makeSample(): File;
  makeWav(clip: Clip): Blob;
  list(path: NodePath): Row[];
  search(text: string): Row[];
  rowFacts(paths: NodePath[]): (RowFacts | null)[];
  describe(path: NodePath): Description;
  useKey(path: NodePath, key: string): void;
  /** So many samples from a place on, round the loop if `repeats`. Fewer at the sound's end. */
  readSound(path: NodePath, version: Version, from: number, count: number, repeats: boolean): Clip;
  readPeaks(path: NodePath, version: Version, start: number, end: number, columns: number): Peaks;
  readPicture(video: NodePath, seconds: number): ImageBitmap | null;
  /** Whether only the browser can decode a file that is to replace this one. */
  needsBrowser(path: NodePath, file: Blob): boolean;
  replace(path: NodePath, file: File, raw: boolean): Changes;
  replaceFromFolder(path: NodePath, files: DroppedFile[]): Changes;
  adjust(path: NodePath, settings: Settings): Changes;
  findLoop(path: NodePath): Changes;
  revert(paths: NodePath[]): Changes;
  undo(): Changes;
  /** Writes the changed files to a place on disk if one is given, and otherwise gives them. */
  save(place: FileSystemHandle | null): Download[];
  export(path: NodePath, choice: Export): Download[];
  verify(path: NodePath): Finding[];
  listTables(path: NodePath): string[];
  readTable(path: NodePath, key: string, firstRow: number): TablePage;
  listFields(path: NodePath, parentKey: string): Field[];
  findField(path: NodePath, offset: number): string;
  readBytes(path: NodePath, offset: number, length: number): Uint8Array;
}

export type OperationName = keyof Operations;

export type Request =
  { kind: 'call'; id: number; operation: OperationName; args: unknown[] } | { kind: 'cancel'; id: number };

export type Reply = { id: number } & (
  | { kind: 'progress'; fraction: number }
  | { kind: 'note' | 'warning' | 'failed'; text: string }
  | { kind: 'cancelled' }
  | { kind: 'done'; result: unknown }
);
