import type { AudioInfo } from '@crikit/core';
import type { Finding, FormatInfo, Loop } from 'crikit';

/** A file's place in the tree: the number of an opened file, then an entry's index at each level, as in `0/3/1`. */
export type NodePath = string;

/** A file as it was dropped, with its folders, such as `sound/bgm/`. */
export interface DroppedFile {
  folder: string;
  file: File;
}

/** What a listing knows of a file without reading it. `size` is null for an empty slot. */
export interface Listed {
  path: NodePath;
  name: string;
  size: number | null;
}

/** What the detail pane shows. `problem` says why a file did not open. */
export interface Description {
  size: number;
  format: FormatInfo | null;
  facts: [string, string][];
  sound: (AudioInfo & { isLocked: boolean; canRecoverKey: boolean; key: string | null; savesAs: string[] }) | null;
  isReplaceable: boolean;
  problem: string | null;
}

/** A sound ready for Web Audio. `planes` holds one or two channels, and only the start of a very long sound. */
export interface Clip {
  sampleRate: number;
  loop: Loop | null;
  planes: Float32Array<ArrayBuffer>[];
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
  addFiles(files: DroppedFile[]): Listed[];
  makeSample(): File;
  makeWav(clip: Clip): Blob;
  list(path: NodePath): Listed[];
  detectFormats(paths: NodePath[]): (FormatInfo | null)[];
  describe(path: NodePath): Description;
  loadClip(path: NodePath, version: 'original' | 'current'): Clip;
  saveStored(path: NodePath): Blob;
  saveConverted(path: NodePath, format: string, loop: Loop | null): Blob;
  saveZip(paths: NodePath[], soundsAs: 'wav' | 'stored'): Blob;
  useKey(path: NodePath, key: string): void;
  recoverKey(path: NodePath): void;
  isReadableSound(file: Blob): boolean;
  replace(path: NodePath, content: Blob | Clip): void;
  applyLoop(path: NodePath, loop: Loop | null): void;
  revert(root: NodePath): void;
  /** The other opened files that a file's edits have changed, such as a bank's AWBs. */
  changedWith(root: NodePath): NodePath[];
  verify(path: NodePath): Finding[];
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
