import { type ByteSource, CrikitError, plural, type ReportOptions } from '@crikit/core';
import { checkSettings, givenSettings, settingsFor } from '../encoding/settings.js';
import type { Format } from '../format.js';
import { givenKeys, isFound, type KeyReporter, type KeyResult, Keyring } from '../keys/keyring.js';
import { checkFacadeOptions } from '../option-rules.js';
import { foldName, splitExtension } from '../tree/file-names.js';
import { reportAbout } from '../tree/messages.js';
import { openTree, type TreeInput, type TreeNode } from '../tree/node.js';
import { type Finding, findingError, type Remark } from '../verify/findings.js';
import { type Verified, verifyEdit } from '../verify/verify.js';
import { edit, type EditedFile } from './edit.js';
import { type Failure, type Match, matchChanges } from './match.js';
import { needsVideoEncoding, prepare } from './prepare.js';
import type { Prepared, ReplaceOptions } from './prepared.js';

/** One file to make fit for its place, with the key of what is there. */
export interface ApplyTask extends Match {
  key: KeyResult | undefined;
}

/** What a task came to. A worker verifies its sound too, which would otherwise be left for one thread to do. */
export type TaskResult = Prepared & { remarks?: readonly Remark[] };

/** The options of {@link apply}. Each of the encoder's applies to the sounds whose format has it. */
export interface ApplyOptions extends ReplaceOptions {
  /** Gives what reports on one file of changes. By default its messages go to `onWarning` and `onNote`, after its path. */
  reportOn?: (file: TreeNode) => ReportOptions;
  /** Runs the tasks elsewhere, each by `runApplyTask`. @internal */
  runTasks?: (tasks: readonly ApplyTask[]) => Promise<(TaskResult | CrikitError)[]>;
}

/** What became of one file of changes. */
export interface AppliedChange {
  /** The file. */
  readonly file: TreeNode;
  /** What it replaces. */
  readonly target: TreeNode;
  /** `stored` means that it went in without being encoded. */
  readonly action: 'unchanged' | 'stored' | 'encoded';
}

/** What applying changes comes to. Nothing has been written. */
export interface Applied {
  /** Every file of the changes, in order. */
  readonly changes: readonly AppliedChange[];
  /** The game's files that differ, each with what {@link verify} finds in its changed parts. */
  readonly files: readonly (EditedFile & { readonly findings: readonly Finding[] })[];
}

/** The error of {@link apply} when some files of the changes cannot be used. It lists them all. */
export class ApplyError extends CrikitError {
  /** @internal */
  constructor(
    /** Each file, and why. */
    readonly failures: readonly Failure[],
  ) {
    const [{ file, error }] = failures;
    const others =
      failures.length > 1 ? `, and ${plural(failures.length - 1, 'other file')} cannot be used either` : '';
    super(error.code, `${file.path}: ${error.summary}${others}`, { hint: error.advice ?? error.hint, cause: error });
  }
}

/** Makes one file fit for its place. The options are the whole job's, so those that do not suit this one are left out. */
export async function runApplyTask({ file, target, key }: ApplyTask, options: ReplaceOptions): Promise<Prepared> {
  const format = await target.format();
  const isOtherKind = foldName(splitExtension(file.name)[1]) !== foldName(splitExtension(target.name)[1]);
  if (!format && !options.raw && !target.entry?.foreignCodec && isOtherKind && (await file.format())?.kind === 'audio')
    throw new CrikitError(
      'unsupported',
      'it is a sound, and what it would replace is of a format that crikit does not know',
      { hint: { code: 'store-raw' } },
    );
  // A movie hands the options on to its tracks.
  const own =
    format?.isMovie && (await needsVideoEncoding(target, file))
      ? options
      : settingsFor(format?.withFfmpeg ?? format, options);
  const isSound = format?.kind === 'audio' && !options.raw;
  const hasFormat = (await file.format())?.id === format?.id && !format?.isSource;
  const settings = {
    ...own,
    effort: hasFormat && givenSettings(own).length === 1 ? undefined : own.effort,
    // The game's keys are for the sounds that are encrypted.
    ...(!isSound || (key === undefined && own.cipher === undefined && !(await file.probe()).mayBeEncrypted)
      ? { key: undefined, keys: [] }
      : {}),
  };
  return prepare(
    target,
    file,
    () => (key instanceof CrikitError ? Promise.reject(key) : Promise.resolve(key)),
    settings,
  );
}

/** Verifies a task's sound like its original. Undefined if that takes more than the two of them. */
export async function verifyTask(
  { target, key }: ApplyTask,
  source: ByteSource,
  options: ReplaceOptions,
): Promise<Remark[] | undefined> {
  const isAlone = (await target.format())?.kind === 'audio' && !(await target.parent?.format())?.isBank;
  const isKeyCertain = key === undefined || (isFound(key) && key.rivals === undefined);
  if (!isAlone || !isKeyCertain) return undefined;
  return verifyEdit({ node: target, source }, [target], { ...options, key: key?.key });
}

async function runHere(tasks: readonly ApplyTask[], options: ApplyOptions): Promise<(TaskResult | CrikitError)[]> {
  const results: (Prepared | CrikitError)[] = [];
  for (const task of tasks) {
    const onProgress = (fraction: number): void => options.onProgress?.((results.length + fraction) / tasks.length);
    try {
      results.push(
        await runApplyTask(task, {
          ...options,
          ...(options.reportOn?.(task.file) ?? reportAbout(task.file, options)),
          onProgress,
        }),
      );
    } catch (error) {
      if (!(error instanceof CrikitError)) throw error;
      results.push(error);
    }
    onProgress(0);
  }
  return results;
}

async function toTasks(game: TreeNode, matches: readonly Match[], options: ApplyOptions): Promise<ApplyTask[]> {
  const targets = matches.map(({ target }) => target);
  const formats: Format[] = [];
  for (const { target, file } of matches) {
    const isMovie = (await target.format())?.isMovie && (await needsVideoEncoding(target, file));
    for (const node of isMovie ? await target.children() : [target]) {
      const format = await node.format();
      if (format) formats.push(format.withFfmpeg ?? format);
    }
  }
  if (matches.length > 0) checkSettings(options.raw ? [] : formats, options);
  const report: KeyReporter = () => ({ onNote: options.onNote });
  const keys = options.raw
    ? null
    : await new Keyring([game.root], { ...options, onProgress: undefined }).unlock(targets, report);
  if ((givenKeys(options).length > 0 || game.subkey) && !keys?.size && options.cipher === undefined)
    options.onNote?.('none of the sounds that are replaced is encrypted, so no key is needed', { code: 'give-cipher' });
  return matches.map((match) => ({ ...match, key: keys?.get(match.target) }));
}

/** Verifies what has changed in a file. A certain break in it is the failure of the change that is nearest to it. */
async function verifyFile(
  file: EditedFile,
  others: readonly EditedFile[],
  changes: readonly (Match & TaskResult)[],
  failures: Failure[],
  options: ApplyOptions,
): Promise<Finding[]> {
  const own = [file, ...others.filter(({ companionOf }) => companionOf === file.node)].map(({ node }) => node);
  const inside = changes.filter(({ target, action }) => action !== 'unchanged' && own.includes(target.file));
  const verified = new Map<TreeNode, Verified>();
  for (const { target, remarks, ...one } of inside)
    if (remarks && 'source' in one) verified.set(target, { source: one.source, remarks });
  const targets = inside.map(({ target }) => target);
  const findings = await verifyEdit(file, targets, options, { verified, others });
  for (const finding of options.raw ? [] : findings.filter(({ kind }) => kind === 'problem')) {
    const blamed = inside.find(({ target }) =>
      target.indexes.every((index, depth) => finding.indexes[depth] === index),
    );
    failures.push({ file: (blamed ?? inside[0]).file, error: findingError(finding) });
  }
  return findings;
}

/**
 * Works out a game with some of its files and entries replaced. Each file in the folder `changes` replaces what decoding
 * or extracting the game would write at its path, or what that path selects; its extension and letter case do not count.
 * If any of them cannot be used, this throws an {@link ApplyError}.
 */
export async function apply(game: TreeInput, changes: TreeInput, options: ApplyOptions = {}): Promise<Applied> {
  checkFacadeOptions(options);
  const [root, folder] = [openTree(game, options), openTree(changes)];
  if (!folder.isFolder) throw new CrikitError('argument', 'the changes must be a folder');
  await root.children(options);
  const { matches, failures } = await matchChanges(root, folder, { signal: options.signal });
  if (failures.length > 0) throw new ApplyError(failures);

  const tasks = await toTasks(root, matches, options);
  const results = await (options.runTasks ?? ((all) => runHere(all, options)))(tasks);
  const done = tasks.flatMap(({ file, target }, at) => {
    const result = results[at];
    if (!(result instanceof CrikitError)) return { file, target, ...result };
    failures.push({ file, error: result });
    return [];
  });
  if (failures.length > 0) throw new ApplyError(failures);

  if (done.length === 0) options.onWarning?.(new CrikitError('argument', 'the folder of changes has no files'));
  else if (givenSettings(options).some((name) => name !== 'cipher') && !done.some(({ action }) => action === 'encoded'))
    options.onNote?.("no file had to be encoded, so the encoder's options changed nothing");
  const applied = done.map(({ file, target, action }) => ({ file, target, action }));
  const edited = await edit(
    done.flatMap((one) => (one.action === 'unchanged' ? [] : { node: one.target, source: one.source })),
    options,
  );
  const files = [];
  for (const file of edited) {
    // A companion is verified through its bank. The user may also have changed it whole, beside the bank.
    const others = (await file.node.format())?.hasCompanions ? edited.filter((other) => other !== file) : [];
    files.push({ ...file, findings: file.companionOf ? [] : await verifyFile(file, others, done, failures, options) });
  }
  if (failures.length > 0) throw new ApplyError(failures);
  return { changes: applied, files };
}
