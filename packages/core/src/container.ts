import type { ByteSink } from './byte-sink.js';
import type { ByteInput, ByteSource } from './byte-source.js';
import type { CrikitError } from './errors.js';
import type { JsonObject, SettingsReader } from './json.js';
import type { TaskOptions } from './options.js';

/** One file or stream inside a container. */
export interface Entry {
  /** Its place in `entries`, from 0. */
  readonly index: number;
  /** Its name, if it has one. This is text from the file: it may repeat, and is not safe to use as a path. */
  readonly name: string | null;
  /** The id that the container addresses it by, if not by index: a stream id such as `0xC0`, say. */
  readonly id?: string;
  /** The extension, without a dot, of the file that it extracts to, where its content may not tell. */
  readonly extension?: string;
  /** Where it starts in the container's bytes, if it lies there in one piece. */
  readonly offset?: number;
  /** Set if it is kept in one of the container's `companions`: that file's name, and the entry's index and offset there. */
  readonly inCompanion?: { readonly name: string; readonly index: number; readonly offset?: number };
  /** In a bank, the number that its ACB knows it by. */
  readonly waveId?: number;
  /** The codec that the container says it has, if that is one that crikit cannot decode. */
  readonly foreignCodec?: string;
  /** Set if it is cut off on purpose: only the start of a sound whose whole is streamed from another file. */
  readonly isHead?: boolean;
  /** Its bytes, read on demand and ready to be opened in turn. Null for an empty slot. */
  readonly source: ByteSource | null;
  /** Set if the container cannot give all of it. `source` then holds what there is. */
  readonly damage?: CrikitError;
  /** A number that is mixed into the game's key to decrypt this entry. */
  readonly subkey?: number;
  /** Facts that only this format has, for display. */
  readonly details?: JsonObject;
}

/** Everything about a container but its entries' bytes: what its format's `pack` needs to write it again. */
export interface Layout {
  /** The container's own settings. */
  readonly settings: JsonObject;
  /** Each entry's settings, in order. */
  readonly entries: readonly JsonObject[];
}

/** What an edit gives. */
export interface Edited {
  /** The new container. It is laid out, and its bytes are fetched from the old one and from the changes as it is read. */
  readonly source: ByteSource;
  /** Those of its `companions` that have changed, by name. They must be written together with it. */
  readonly companions?: ReadonlyMap<string, ByteSource>;
}

/** A file that opened as a list of other files. */
export interface Container {
  /** Tells a container from audio. */
  readonly kind: 'container';
  /** The format's id, such as `afs`. */
  readonly format: string;
  /** Facts that only this format has, for display. */
  readonly details: JsonObject;
  /** The entries, in the container's order. */
  readonly entries: readonly Entry[];
  /** The key of the mask that its entries were under, in decimal. It is the game's, so their own ciphers have it too. */
  readonly key?: string;
  /** The names of the files beside it that some of its entries come from, such as a bank's AWBs. */
  readonly companions?: readonly string[];
  /** For each such file that is not there, what is lost with it. Each is also given as a warning. */
  readonly missing?: readonly CrikitError[];
  /** Its bytes for when some companions are written under other names, by their old ones. Absent if it does not name them. */
  withCompanionNames?(names: ReadonlyMap<string, string>): ByteSource;
  /** Reads the settings that would write the same bytes again. Absent if the format has no `pack` that takes them. */
  layout?(options?: TaskOptions): Promise<Layout>;
  /** The bytes that its `pack` needs and that no entry's file has, such as the stored form of those that are compressed. */
  kept?(): ByteSource;
  /** A copy with some entries, by index, replaced and as little else changed as can be. Absent if the format cannot be written. */
  edit?(changes: ReadonlyMap<number, ByteSource>, options?: TaskOptions): Promise<Edited>;
  /** Writes a copy with one entry replaced and as little else changed as can be. Absent if the format cannot be written. */
  replace?(index: number, content: ByteInput, sink: ByteSink, options?: TaskOptions): Promise<void>;
}

/** A container that can be written. */
export type WritableContainer = Required<Omit<Container, 'kept' | 'key' | 'withCompanionNames'>> &
  Pick<Container, 'kept' | 'key' | 'withCompanionNames'>;

/** One entry of a container that is about to be written. */
export interface PackEntry {
  /** Its bytes. Null for an empty slot, or for an entry whose file the user removed. */
  readonly source: ByteSource | null;
  /** The name of the file that the bytes come from, for a new entry's name and for messages. */
  readonly fileName: string | null;
  /** What {@link Layout} gave for it, perhaps edited. Null for a new entry. */
  readonly settings: SettingsReader | null;
}

/** A container that is about to be written: a {@link Layout} joined with the entries' bytes. */
export interface PackPlan {
  /** What {@link Layout} gave for the container, perhaps edited. Null for a new container. */
  readonly settings: SettingsReader | null;
  /** The entries, in order. */
  readonly entries: readonly PackEntry[];
  /** What the container's `kept` gave, if that is still there. */
  readonly kept?: ByteSource;
}
