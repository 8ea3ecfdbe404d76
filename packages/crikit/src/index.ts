export type {
  Audio,
  AudioBufferLike,
  AudioInfo,
  ByteInput,
  ByteSink,
  ByteSource,
  ChunkOptions,
  Container,
  Edited,
  Effort,
  Entry,
  ErrorCode,
  ErrorContext,
  Hint,
  Json,
  JsonObject,
  Layout,
  Loop,
  LoopOptions,
  NodeWritable,
  PackEntry,
  PackPlan,
  Pcm,
  PcmInput,
  PcmSource,
  PlayOptions,
  ReportOptions,
  SampleFormats,
  Samples,
  SettingsReader,
  Speaker,
  Spool,
  TaskOptions,
  UrlOptions,
  Writer,
} from '@crikit/core';
export {
  collectBytes,
  copySource,
  CrikitError,
  LIMITS,
  readChunks,
  readPcm,
  readSamplesAs,
  toAudioBuffer,
  urlSource,
  writeToStream,
} from '@crikit/core';
export type { DecodeOptions } from './decode.js';
export { decode, openUnlocked } from './decode.js';
export { detect, formats } from './detect.js';
export type { Applied, AppliedChange, ApplyOptions } from './editing/apply.js';
export { apply, ApplyError } from './editing/apply.js';
export type { CompanionOptions } from './editing/companion-output.js';
export type { Change, EditedFile } from './editing/edit.js';
export { edit } from './editing/edit.js';
export type { Extraction, ExtractOptions } from './editing/extract.js';
export { planExtraction } from './editing/extract.js';
export type { Failure } from './editing/match.js';
export type { MuxOptions, MuxStreams } from './editing/mux.js';
export { mux } from './editing/mux.js';
export type { Folder, PackOptions } from './editing/pack.js';
export { pack } from './editing/pack.js';
export type { ReplaceOptions } from './editing/prepared.js';
export { replace } from './editing/replace.js';
export { encode } from './encoding/encode.js';
export { runOffloadedWork } from './encoding/offload.js';
export type { EncodeOptions, Position } from './encoding/settings.js';
export type { FieldNode } from './field-node.js';
export type { Capability, EncoderSettings, FormatInfo, KeyFinding, KnownFormat, OpenOptions } from './format.js';
export { inspect } from './inspect.js';
export { decrypt, encrypt } from './keys/cipher.js';
export type { KeyedOptions } from './keys/keyring.js';
export { chooseKey, recoverKeyFromPlain, recoverKeys } from './keys/recovery.js';
export { open, openAudio, openContainer } from './open.js';
export { compareNaturally, entryFileNames, FileNamer } from './tree/file-names.js';
export { findEntry } from './tree/find-entry.js';
export { findNode } from './tree/find-node.js';
export type { FolderItem, TreeFolder, TreeInput, TreeNode, TreeOptions } from './tree/node.js';
export { openTree } from './tree/node.js';
export type { TreeFile } from './tree/walk.js';
export { entryOptions, walk } from './tree/walk.js';
export type { Finding } from './verify/findings.js';
export type { VerifyOptions } from './verify/verify.js';
export { verify } from './verify/verify.js';
