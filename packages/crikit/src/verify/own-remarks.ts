import { type Audio, checkpoint, type Container, CrikitError } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import type { OpenedFile } from '../format.js';
import { lockedParts } from '../keys/recovery.js';
import type { TreeNode } from '../tree/node.js';
import { noteOf, type Remark, remarkOfBreach, remarkOfError } from './findings.js';
import { checkKey, type KeyCheck, type KeyCheckOptions } from './key-check.js';

/** What one file earns by itself, leaving aside the files in it. */
export interface Examination {
  remarks: Remark[];
  /** Absent if it does not open. */
  file?: OpenedFile;
}

/** The rules were read in the player that came before banks, so in a bank none is certain, and the doubtful ones say nothing. */
const inBank = (breaches: Breach[]): Breach[] =>
  breaches.filter(({ severity }) => severity === 'error').map((breach) => ({ ...breach, severity: 'warning' }));

async function readThrough(audio: Audio, signal: AbortSignal | undefined): Promise<void> {
  const chunks = audio.chunks({ reuseBuffers: true })[Symbol.asyncIterator]();
  while (!(await chunks.next()).done) await checkpoint({ signal }, 0);
}

/** Opens a file, reads all of it, and holds it to the player's rules. */
export async function examine(
  node: TreeNode,
  original: TreeNode | null,
  options: KeyCheckOptions & { isRebuilt?: boolean },
): Promise<Examination> {
  const { signal, imaRounding } = options;
  const result: Examination = { remarks: [] };
  const warnings: CrikitError[] = [];
  const own = { signal, imaRounding, onWarning: (warning: CrikitError) => warnings.push(warning) };
  function addError(error: unknown): void {
    if (!(error instanceof CrikitError) || error.code === 'io') throw error;
    result.remarks.push(remarkOfError(error));
  }
  let opened: Audio | Container | undefined;
  let isHead = false;
  try {
    const { handler } = await node.identify();
    if (handler.openAudio) {
      const isLocked = (await lockedParts(node)).some(({ isSilent }) => !isSilent);
      const { key, remarks }: KeyCheck = isLocked ? await checkKey(node, original, options) : { remarks: [] };
      result.remarks.push(...remarks);
      opened = await node.audio({ ...own, key, readThrough: true });
      isHead = node.entry?.isHead ?? (await handler.isHead?.(node.source)) ?? false;
      // The rules may well explain why it cannot be read.
      if (!isLocked || key !== undefined) await readThrough(opened, signal).catch(addError);
    } else opened = await node.container(own);
    result.file = { source: node.source, opened };
    const breaches =
      (await handler.check?.(result.file, { ...node.place, signal, isRebuilt: options.isRebuilt })) ?? [];
    result.remarks.push(...((await node.parent?.format())?.isBank ? inBank(breaches) : breaches).map(remarkOfBreach));
  } catch (error) {
    addError(error);
  }

  const missing = opened?.kind === 'container' ? (opened.missing ?? []) : [];
  const ofWarnings = warnings.map((warning) => {
    if (isHead && warning.code === 'truncated')
      return noteOf('it is only the head of a sound that is streamed from an AWB');
    // What crikit leaves unread, or cannot find beside the file, may be in order in the game.
    return remarkOfError(warning, warning.code === 'unsupported' || missing.includes(warning) ? 'warning' : 'error');
  });
  return { ...result, remarks: [...ofWarnings, ...result.remarks] };
}
