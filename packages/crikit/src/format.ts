import type { Offload } from '@crikit/adx-encoder';
import type {
  Audio,
  ByteSink,
  ByteSource,
  Container,
  Effort,
  Hint,
  JsonObject,
  PackPlan,
  Pcm,
  PcmSource,
  SettingsReader,
  Spool,
  TaskOptions,
} from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import type { HcaHelpers } from '@crikit/hca/internal';
import type { HcaQuality, Offload as HcaOffload } from '@crikit/hca-encoder';
import type { DebugType } from '@crikit/parsers/runtime';
import type { UtfTable } from '@crikit/utf';
import type { Ffmpeg } from './movies/ffmpeg.js';

/** A kind of file that crikit recognises. */
export interface FormatInfo {
  /** A short id such as `adx`. */
  readonly id: string;
  /** Its name for people. */
  readonly label: string;
  /** Its usual file extension, without the dot. */
  readonly extension: string;
  /** What it opens as. `other` is recognised but not opened. */
  readonly kind: 'audio' | 'container' | 'other';
}

/** Something that crikit can do with a format. To `edit` is to replace entries, and to pack what was extracted. */
export type Capability = 'decode' | 'encode' | 'list' | 'edit' | 'encrypt' | 'recover-key';

/** A kind of file, and what crikit can do with it. */
export interface KnownFormat extends FormatInfo {
  /** Everything that it can do. */
  readonly can: readonly Capability[];
}

/** The options for reading any file. */
export interface OpenOptions extends TaskOptions {
  /** The key of encrypted audio: `start:mult:add` in hex, a cipher 8 key string, or a 64-bit code. */
  key?: string;
  /** The subkey of the bank that the file is in. */
  subkey?: number;
  /** The file's name, without folders. A bank's companion is looked for under it. */
  name?: string;
  /** Finds a file that lies beside this one, such as an ACB's AWB. Gives null if there is none. */
  findSibling?: (name: string) => Promise<ByteSource | null>;
  /** Gives the names of all the files that lie beside this one, so that an AWB is found whatever it is called. */
  listSiblings?: () => Promise<readonly string[]>;
  /** How IMA ADPCM rounds its steps. FFmpeg's encoder needs `multiply`. */
  imaRounding?: 'standard' | 'multiply';
  /** HCA: multiplies the samples by the volume in the header, if it has one. */
  applyVolume?: boolean;
  /** ADX: reads all of the sound on opening, so that any damage is reported at once and `sampleCount` allows for it. */
  readThrough?: boolean;
  /** Runs FFmpeg, for video and AC-3. @internal */
  ffmpeg?: Ffmpeg;
  /** HCA: threads that share the decoding. @internal */
  hcaHelpers?: HcaHelpers;
}

/** What a format's code is told when it opens a container. */
export interface ContainerOptions extends OpenOptions {
  /** The keys that were given, for a container that has a mask of its own. */
  keys?: readonly string[];
  /** Takes the next bytes of the entry with this id, if opening has to read them all anyway. */
  onBytes?: (id: string, parts: readonly Uint8Array[]) => Promise<void>;
}

/** The settings of the encoders. One that is left out comes from the original, if there is one, or has its default. */
export interface EncoderSettings extends OpenOptions {
  /** How hard to search. The default is `normal`. */
  effort?: Effort;
  /** ADX: 8 or 9; by default a number as `key` means 9, and any other 8. HCA: 56 with a key, or else 0 or 1. */
  cipher?: 0 | 1 | 8 | 9 | 56;
  /** ADX: the header's version. */
  adxVersion?: 3 | 4 | 5;
  /** ADX: 2 for fixed predictors, 3 for standard, 4 for exponential scales. */
  adxEncoding?: 2 | 3 | 4;
  /** ADX: the high-pass cut-off in hertz, or `auto` for the one that suits the sound. */
  cutoff?: number | 'auto';
  /** AIX: takes six channels to be in layer order already, whatever speakers they are said to be for. */
  keepChannelOrder?: boolean;
  /** AHX: kilobits a second. */
  bitRate?: number;
  /** HCA: the frame size and the bands. The default is `high`. */
  quality?: HcaQuality;
  /** HCA: the version. The default is 2.0. */
  hcaVersion?: '1.3' | '2.0' | '3.0';
  /** IMA in WAV: the bytes in a block. */
  blockSize?: number;
  /** AUD: the codec. */
  audCodec?: 'ima' | 'westwood';
  /** AUD: the header's size in bytes. */
  audHeader?: 8 | 12;
  /** Where to keep encoded audio that has to be read back. The default is memory. */
  spool?: Spool;
  /** ADX: lets half of the channels be encoded on another thread, by {@link runOffloadedWork}. The output is the same. */
  offload?: Offload;
  /** HCA: lets the pieces of a long sound be encoded on so many threads, by {@link runOffloadedWork}. The output is the same. */
  hcaThreads?: { count: number; offload: HcaOffload };
}

/** What an encoder is asked for. `key` is set only if the output is to be encrypted. */
export interface EncodeRequest extends EncoderSettings {
  /** The extension of the format that was asked for by name, which tells `sfa` from `adx`. */
  extension: string | undefined;
  /** The form of the file to imitate, as the same handler gave it. The audio already has its rate and channels. */
  like: SettingsReader | null;
  /** Tells of an option that has no effect here. It may throw. */
  reportUnused(option: string, cause: string): void;
}

/** A file, and what it opened as. */
export interface OpenedFile {
  source: ByteSource;
  opened: Audio | Container;
}

/** The keys that fit a group of files. */
export interface KeyFinding {
  /** The files that they fit, by their place in the list that was searched. */
  readonly members: readonly number[];
  /** The cipher. */
  readonly cipher: number;
  /** The best of the keys, best first: `start:mult:add` in hex, or for HCA a code in decimal. Empty if none fits. */
  readonly keys: readonly string[];
  /** How many keys fit in all, not counting apart those that cannot differ on any file. */
  readonly fitCount: number;
  /**
   * `settled`: the evidence leaves one key. `several`: a few fit, and the first is the likeliest. `too-short`: so many
   * fit that the first means nothing. `none`: no key fits.
   */
  readonly verdict: 'settled' | 'several' | 'too-short' | 'none';
  /** HCA: whether the key is the game's own. If not, it is only sure to open the files of these banks. */
  readonly isGameKey?: boolean;
}

/** The options of a format's key search. */
export interface KeySearch extends TaskOptions {
  /** Keys found in other files of the same game, to try first. */
  knownKeys: readonly string[];
}

/** A window of a file, and the type of a debug parser that describes it. */
export interface Region {
  name: string;
  type: DebugType;
  offset: number;
  size: number;
  /** The type's parameters, if it takes any. */
  params?: unknown[];
}

/** The code for a format. Each part is optional, and asking for a missing one is `unsupported`. */
export interface FormatHandler {
  openAudio?: (source: ByteSource, options: OpenOptions) => Promise<Audio>;
  /** Decodes a short sound at once into `room`. Null unless that is all there is to it, and `openAudio` then takes over. */
  decodeShort?: (bytes: Uint8Array, room: ArrayBuffer) => Pcm | null;
  /** A format may have this as well as `openAudio`, if its audio is or may be made of several files. */
  openContainer?: (source: ByteSource, options: ContainerOptions) => Promise<Container | undefined>;
  /** What `encode` needs to imitate a sound: `channels`, `sampleRate`, `loops`, any `cipher`, and the format's own fields. */
  formOf?: (source: ByteSource) => Promise<JsonObject>;
  encode?: (pcm: PcmSource, sink: ByteSink, request: EncodeRequest) => Promise<unknown>;
  /** A sound that is stored without being encoded, with what the player would trip over in its header put right. */
  mend?: (source: ByteSource, options: TaskOptions) => Promise<ByteSource>;
  pack?: (plan: PackPlan, sink: ByteSink, options: TaskOptions) => Promise<void>;
  encrypt?: (source: ByteSource, sink: ByteSink, options: EncoderSettings & { key: string }) => Promise<void>;
  decrypt?: (source: ByteSource, sink: ByteSink, options: OpenOptions) => Promise<void>;
  /** A file that needs no key, under the cipher without one that the options name, or else that a form has, or else none. */
  withKeylessCipher?: (
    source: ByteSource,
    like: SettingsReader | null,
    options: EncoderSettings,
  ) => Promise<ByteSource>;
  /** Whether a file that is marked as encrypted is so. Null if it is silent, and so decodes with any key or none. */
  needsKey?: (source: ByteSource) => Promise<boolean | null>;
  /** The extensions of the files in which its keys are kept. */
  keyFiles?: readonly string[];
  /** The reading of a key that opens a file, in a spelling that has no other. Throws a `key` error if there is none. */
  fitKey?: (source: ByteSource, options: OpenOptions) => Promise<string | undefined>;
  /** Signs that a key which fits is not quite the file's. */
  checkKey?: (source: ByteSource, options: OpenOptions) => Promise<Breach[]>;
  /** Searches encrypted files of this format, which may have several keys among them. Each is in one finding. */
  recoverKeys?: (
    files: readonly { source: ByteSource; subkey: number | undefined }[],
    search: KeySearch,
  ) => Promise<KeyFinding[]>;
  /** Finds the key from a file and its unencrypted twin. */
  recoverKeyFromPlain?: (source: ByteSource, plain: ByteSource, options: TaskOptions) => Promise<KeyFinding>;
  /** The further sounds that are joined to a file's first, if there are any. */
  sequel?: (source: ByteSource) => Promise<ByteSource | null>;
  /** Whether a sound is cut off on purpose, as a bank keeps the start of one that is streamed. */
  isHead?: (source: ByteSource) => Promise<boolean>;
  /** The player's rules that a file breaks, and other faults that opening and decoding do not report. `isRebuilt` says that crikit has just laid it out. */
  check?: (file: OpenedFile, options: OpenOptions & { isRebuilt?: boolean }) => Promise<Breach[]>;
  /** The `details` in which a game may mind a difference from the original, and what to call them. */
  comparedDetails?: Readonly<Record<string, string>>;
  /** Differences from an original that `comparedDetails` cannot express. */
  compare?: (file: OpenedFile, original: OpenedFile) => string[] | Promise<string[]>;
  /** The windows that `inspect` shows. None may be larger than a few megabytes. */
  regions?: (source: ByteSource) => Promise<Region[]>;
  /** The @UTF tables that a file is made of, leaving aside those inside them. */
  tables?: (source: ByteSource) => Promise<UtfTable[]>;
}

/** A format, its signature, and the facts about it that are needed without loading its handler. */
export interface Format extends KnownFormat {
  /** Whether a file is of this format. `head` is its first 4,096 bytes, or 256 if it is compressed. A damaged file should still match. */
  matches(head: Uint8Array, source: ByteSource): boolean | Promise<boolean>;
  /** Whether a file of this format may be encrypted, as far as its head tells. */
  mayBeEncrypted?(head: Uint8Array): boolean;
  /** For a format that crikit does not open, what to do instead. */
  hint?: string | Hint;
  /** The options that its encoder has and others lack. */
  settings?: readonly (keyof EncoderSettings)[];
  /** The values that `cipher` can have for it. */
  ciphers?: readonly number[];
  /** For a format that is mono only: audio with more channels is mixed down, unless the caller names a count. */
  maxChannels?: 1;
  /** Set if users bring their new audio in it, so that a file of it is seldom meant to be stored as it is. */
  isSource?: boolean;
  /** Set if it is music players' format rather than games'. */
  isCommon?: boolean;
  /** Set if it may hold audio that crikit does not decode and FFmpeg does. */
  isMedia?: boolean;
  /** The options for reading that only it has. */
  readOptions?: readonly ('imaRounding' | 'applyVolume')[];
  /** Set if a movie can carry it. */
  goesInMovies?: boolean;
  /** Set if it is a bank: its entries' names are labels, such as cue names, and its player is not the one whose rules are known. */
  isBank?: boolean;
  /** Set if it may take entries from files beside it, and set if it may be such a file. */
  hasCompanions?: boolean;
  isCompanion?: boolean;
  /** Set if it is a disc image, which is patched and never packed. */
  isDisc?: boolean;
  /** Set if an entry of it without a name extracts as `.bin`, as it did before this format was recognised. */
  keepsOldExtension?: boolean;
  /** Set if its entries' names are paths. */
  hasFolders?: boolean;
  /** Set if its entries can be replaced, but not added or removed. Its own `pack`, if it has one, makes new ones only. */
  hasFixedEntries?: boolean;
  /** Set if it is a movie: its entries play together, and its sounds never loop. */
  isMovie?: boolean;
  /** Set if it is a bare video stream, as a movie holds one. */
  isVideo?: boolean;
  /** For audio that crikit does not open by itself, the format that it is when there is an FFmpeg. */
  withFfmpeg?: Format;
}

/** Whether a file of a format is one sound, if need be through FFmpeg. */
export const isSound = (format: Format | null | undefined): boolean => (format?.withFfmpeg ?? format)?.kind === 'audio';

/** Whether crikit opens a format, and does not only name it. */
export const isOpenable = (format: Format | null | undefined): boolean => (format?.kind ?? 'other') !== 'other';
