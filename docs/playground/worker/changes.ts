// The changes that have not been saved. Each keeps what the user gave, and is encoded from that alone, so no setting
// ever costs quality. Containers are not touched until saving.
import type { TaskOptions } from '@crikit/core';
import { writeWav } from '@crikit/wav';
import {
  ApplyError,
  type ByteSource,
  CrikitError,
  type EncodeOptions,
  openTree,
  type ReplaceOptions,
  type TreeNode,
} from 'crikit';
import { type ApplyTask, findingError, matchChanges, runApplyTask, verifyTask } from 'crikit/internal';
import { isWithin } from '../logic/paths.js';
import { explain, toSentence } from '../logic/wording.js';
import type { Change, Changes, DroppedFile, Message, NodePath, Settings } from '../protocol.js';
import { blobSource, spoolToBlob } from './blobs.js';
import { keysOf } from './keys.js';
import { gather, givenKeys, nodeAt, pathOf, slotAt, toFolder } from './workspace.js';

/** What a change is made from. */
interface Wish extends Settings {
  /** Null for the game's own sound. */
  source: TreeNode | null;
  raw?: boolean;
}

export interface Pending extends Wish {
  result: ByteSource;
  messages: Message[];
  file: Change['file'];
}

const UNDO_STEPS = 100;
/** Each state shares with the last what has not changed. The latest is the present. */
let states: ReadonlyMap<NodePath, Pending>[] = [new Map()];

export const pending = (): ReadonlyMap<NodePath, Pending> => states[states.length - 1];

export function listChanges(): Changes {
  const list = [...pending()].map(([path, { source, loop, volume, messages, file }]) => ({
    path,
    sourceName: source && source.name,
    loop,
    volume,
    messages,
    file,
  }));
  return { list, canUndo: states.length > 1 };
}

/** One step to undo. Null takes a change away. */
function commit(updates: ReadonlyMap<NodePath, Pending | null>): Changes {
  const next = new Map(pending());
  for (const [path, change] of updates) {
    const rival =
      change && [...next.keys()].find((other) => other !== path && (isWithin(other, path) || isWithin(path, other)));
    if (rival)
      throw new CrikitError('argument', `${rival} is changed too, and one of the two is inside the other`, {
        hint: 'Undo that change first.',
      });
    if (change) next.set(path, change);
    else next.delete(path);
  }
  if ([...updates].some(([path, change]) => change ?? pending().has(path)))
    states = [...states.slice(-UNDO_STEPS), next];
  return listChanges();
}

export const encoderSettings = ({ loop, volume }: Settings): Pick<EncodeOptions, 'loop' | 'volume'> => ({
  loop: loop && { start: { samples: loop.start }, end: { samples: loop.end } },
  volume,
});

/** A user's own file has no original to be encoded like. It gets its loop as a WAV. */
export const isOwnAudio = async (node: TreeNode): Promise<boolean> =>
  !node.owner && (await node.format())?.isSource === true;

async function withLoop(node: TreeNode, { loop }: Settings, task: TaskOptions): Promise<ByteSource> {
  const audio = await node.audio(task);
  return spoolToBlob((sink) =>
    writeWav({ ...audio, chunks: audio.chunks.bind(audio), loop: loop === undefined ? audio.loop : loop }, sink, task),
  );
}

async function fileOf({ file }: TreeNode): Promise<Change['file']> {
  return { path: pathOf(file), size: file.source.size, hasCompanions: (await file.format())?.hasCompanions === true };
}

/** Null if the wish comes to what is there already. */
async function fulfil(
  { target, key }: Omit<ApplyTask, 'file'>,
  wish: Wish,
  { signal, onProgress }: TaskOptions,
): Promise<Pending | null> {
  const messages: Message[] = [];
  const task = { file: wish.source ?? target, target, key };
  const options: ReplaceOptions = {
    ...{ signal, onProgress, raw: wish.raw, spool: spoolToBlob, strict: true, ...encoderSettings(wish) },
    ...(key && { keys: key instanceof Error ? givenKeys : [key.key] }),
    onNote: (note) => messages.push({ kind: 'note', text: toSentence(note) }),
    onWarning: (warning) => messages.push({ kind: 'warning', text: explain(warning) }),
  };
  const done = async (result: ByteSource): Promise<Pending> => ({
    ...wish,
    result,
    messages,
    file: await fileOf(target),
  });
  if (!wish.source && (await isOwnAudio(target))) return done(await withLoop(target, wish, options));
  const prepared = await runApplyTask(task, options);
  if (prepared.action === 'unchanged') return null;
  for (const remark of (wish.raw ? undefined : await verifyTask(task, prepared.source, options)) ?? []) {
    const error = findingError({ ...remark, path: [], indexes: [] });
    if (remark.kind === 'problem') throw error;
    if (remark.severity !== 'note') options.onWarning?.(error);
  }
  signal?.throwIfAborted();
  return done(prepared.source);
}

async function change(path: NodePath, wish: Wish, task: TaskOptions): Promise<Changes> {
  const slot = await slotAt(path);
  if (slot && wish.source)
    return commit(
      new Map([[path, { ...wish, result: wish.source.source, messages: [], file: await fileOf(slot.container) }]]),
    );
  const target = await nodeAt(path);
  const isBare = !wish.source && wish.loop === undefined && wish.volume === undefined;
  const result = isBare ? null : await fulfil({ target, key: (await keysOf([target], task)).get(target) }, wish, task);
  if (!result && wish.source) task.onNote?.(`${wish.source.name} holds what the game has, so nothing changes`);
  return commit(new Map([[path, result]]));
}

export const replace = (path: NodePath, file: File, raw: boolean, task: TaskOptions): Promise<Changes> =>
  change(path, { source: openTree(blobSource(file), { name: file.name }), raw }, task);

/** Changes the settings that are named, and encodes the source again. */
export function adjust(path: NodePath, settings: Settings, task: TaskOptions): Promise<Changes> {
  const { source = null, loop, volume } = pending().get(path) ?? {};
  return change(path, { source, loop, volume, ...settings }, task);
}

/** Matches a folder's files as `crikit apply` does. If any of them cannot be used, none is. */
export async function replaceFromFolder(
  path: NodePath,
  files: readonly DroppedFile[],
  task: TaskOptions,
): Promise<Changes> {
  const [game, items] = [await nodeAt(path), gather(files)];
  const [only] = items.values();
  const { matches, failures } = await matchChanges(
    game,
    openTree(toFolder(items.size === 1 && only instanceof Map ? only : items)),
    task,
  );
  const keys = await keysOf(failures.length > 0 ? [] : matches.map(({ target }) => target), task);
  const updates = new Map<NodePath, Pending | null>();
  for (const { file, target } of failures.length > 0 ? [] : matches) {
    const onProgress = (fraction: number): void => task.onProgress?.((updates.size + fraction) / matches.length);
    try {
      updates.set(
        pathOf(target),
        await fulfil({ target, key: keys.get(target) }, { source: file }, { ...task, onProgress }),
      );
    } catch (error) {
      if (!(error instanceof CrikitError)) throw error;
      failures.push({ file, error });
    }
  }
  for (const { file, error } of failures.slice(1))
    task.onWarning?.(new CrikitError(error.code, `${file.path}: ${explain(error)}`));
  if (failures.length > 0) throw new ApplyError(failures);
  const count = [...updates.values()].filter(Boolean).length;
  task.onNote?.(`${count} changed, and ${updates.size - count} as the game has them`);
  return commit(updates);
}

export const revert = (paths: readonly NodePath[]): Changes => commit(new Map(paths.map((path) => [path, null])));

export function undo(): Changes {
  if (states.length > 1) states.pop();
  return listChanges();
}

/** Forgets a closed file's changes, in the past too, since they could not be brought back. */
export function forget(top: NodePath): Changes {
  const isSame = (a: ReadonlyMap<NodePath, Pending>, b: typeof a): boolean =>
    a.size === b.size && [...a].every(([path, one]) => b.get(path) === one);
  states = states
    .map((state) => new Map([...state].filter(([path]) => !isWithin(path, top))))
    .filter((state, at, all) => at === 0 || !isSame(state, all[at - 1]));
  return listChanges();
}

/** A file as it will be saved, leaving aside changes inside it. */
export async function currentNode(path: NodePath): Promise<TreeNode> {
  const [result, slot] = [pending().get(path)?.result, await slotAt(path)];
  if (slot) return openTree(result ?? new Uint8Array(), { name: pending().get(path)?.source?.name ?? 'Empty slot' });
  const node = await nodeAt(path);
  return result ? openTree(result, { ...node.place, name: node.name }) : node;
}
