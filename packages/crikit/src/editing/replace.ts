import { type ByteSink, CrikitError, type PcmInput, spoolInMemory } from '@crikit/core';
import { checkSink, copyWithProgress, isPcmInput } from '@crikit/core/internal';
import { keyOfOriginal } from '../keys/keyring.js';
import { checkFacadeOptions } from '../option-rules.js';
import { findSlot } from '../tree/find-node.js';
import { openTree, type TreeInput, type TreeNode } from '../tree/node.js';
import { findingError } from '../verify/findings.js';
import { verifyEdit } from '../verify/verify.js';
import { type CompanionOptions, writeCompanions } from './companion-output.js';
import { edit, type EditedFile } from './edit.js';
import { checkEditable, prepare } from './prepare.js';
import type { ReplaceOptions } from './prepared.js';

/** Warns of how a file that was stored as it is differs from the entry, and refuses one that the player certainly would. */
async function checkStored(
  [file, ...others]: readonly EditedFile[],
  target: TreeNode,
  options: ReplaceOptions,
): Promise<void> {
  const depth = target.indexes.length;
  const findings = (await verifyEdit(file, [target], options, { others })).filter(
    ({ path, severity }) => path.length >= depth && severity !== 'note',
  );
  const problem = findings.find(({ kind }) => kind === 'problem');
  if (problem) throw findingError(problem, { code: 'store-raw' });
  for (const finding of findings) options.onWarning?.(findingError(finding));
}

/** A streamed sound is no entry at all while the file that it is in is missing. */
async function explainAbsence(root: TreeNode, error: unknown): Promise<never> {
  const isAbsent = error instanceof CrikitError && error.advice?.code === 'list-entries';
  const missing = isAbsent && !root.isFolder ? (await root.container()).missing?.at(0) : undefined;
  if (!isAbsent || !missing) throw error;
  throw new CrikitError(error.code, `${error.reason}: ${missing.reason}`, { hint: missing.hint, cause: error });
}

/** The file that holds a path, with what is at that path replaced, and then any companions that change with it. */
export async function replaceAt(
  root: TreeNode,
  path: string,
  content: TreeNode,
  options: ReplaceOptions,
): Promise<EditedFile[]> {
  const { parent, index, node } = await findSlot(root, path, options).catch((error: unknown) =>
    explainAbsence(root, error),
  );
  if (node?.isFolder) throw new CrikitError('argument', `${node.path} is a folder`);
  if (node) await checkEditable(node);
  const prepared = await prepare(node, content, keyOfOriginal(node, options), options);
  const { file } = node ?? parent;
  if (prepared.action === 'unchanged') {
    options.onNote?.('the new file holds what the entry holds, so nothing changes');
    return [{ node: file, source: file.source }];
  }

  const { source } = prepared;
  const edited = await edit([node ? { node, source } : { container: parent, index: index ?? 0, source }], options);
  if (node && prepared.action === 'stored' && !options.raw) await checkStored(edited, node, options);
  return edited;
}

async function samplesAsFile(pcm: PcmInput, { raw, signal, spool = spoolInMemory }: ReplaceOptions): Promise<TreeNode> {
  if (raw) throw new CrikitError('argument', 'raw stores a file as it is, and samples are no file');
  const { writeWav } = await import('@crikit/wav');
  return openTree(await spool((sink) => writeWav(pcm, sink, { signal })));
}

/**
 * Writes a copy of a container with one entry replaced, and nothing else changed that need not be. Audio of another
 * format than the entry is encoded like it, under the same key, which is recovered from the container if need be.
 *
 * @param selector An index, a name, an id or a path through nested containers, as {@link findNode} understands them.
 * @param content A file, or samples as {@link encode} takes them.
 */
export async function replace(
  input: TreeInput,
  selector: string | number,
  content: TreeInput | PcmInput,
  sink: ByteSink,
  options: ReplaceOptions & CompanionOptions = {},
): Promise<void> {
  checkSink(sink);
  checkFacadeOptions(options);
  const [{ source }, ...others] = await replaceAt(
    openTree(input, options),
    String(selector),
    isPcmInput(content) ? await samplesAsFile(content, options) : openTree(content),
    options,
  );
  await writeCompanions(
    others.map((other) => ({ name: other.node.name, source: other.source, isChanged: true })),
    options,
  );
  await copyWithProgress(source, sink, options);
}
