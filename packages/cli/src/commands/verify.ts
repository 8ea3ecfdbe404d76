import { plural } from '@crikit/core';
import type { Command } from 'commander';
import { type Finding, type TreeNode, verify } from 'crikit';
import { labelOf, nameOf, openInput, takeFiles, taskFor } from '../files/inputs.js';
import { findingLines, findingToJson, isPassed } from '../findings.js';
import { entryOption, type KeyFlags, keyOption, subkeyOption } from '../options/common.js';
import { withProgress } from '../progress.js';
import { printJson, printLines, printMessage, reportAbout } from '../terminal.js';

interface Flags extends KeyFlags {
  entry?: string[];
  like?: string;
  json?: boolean;
}

/** What lies in the original where a node lies in its input. A lone file is the original of every file. */
async function counterpartOf(node: TreeNode, like: TreeNode): Promise<TreeNode | undefined> {
  const trail = like.isFolder
    ? node.root.isFolder
      ? node.trail
      : [node.root, ...node.trail]
    : node.trail.filter(({ owner }) => owner);
  let found: TreeNode | undefined = like;
  for (const { name, entry, owner } of trail)
    found = await (entry && !(await owner?.format())?.hasFolders ? found?.childAt(entry.index) : found?.child(name));
  if (!found) reportAbout(labelOf(node)).onNote(`${labelOf(like)} has no original of it`);
  return found;
}

async function run(inputs: string[], flags: Flags): Promise<void> {
  const like = flags.like === undefined ? undefined : await openInput(flags.like, flags);
  const results: { file: string; ok: boolean; findings: object[] }[] = [];
  async function check(node: TreeNode): Promise<void> {
    const options = { ...taskFor(node), like: like && (await counterpartOf(node, like)), keys: flags.key };
    const findings: Finding[] = await withProgress('Verifying', (onProgress) =>
      verify(node, { ...options, onProgress }),
    );
    results.push({ file: nameOf(node), ok: isPassed(findings), findings: findings.map(findingToJson) });
    if (!flags.json) printLines(findingLines(labelOf(node), findings));
  }
  const skipped = await takeFiles(inputs, flags, check, (file) => results.push({ file, ok: false, findings: [] }));
  if (flags.json) printJson(results);
  const failed = results.filter(({ ok }) => !ok).length;
  if (results.length + skipped !== 1)
    printMessage(
      `checked ${plural(results.length, 'file')}, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`,
    );
  if (failed > 0) process.exitCode = 1;
}

export function addVerifyCommand(program: Command): void {
  program
    .command('verify')
    .summary("say what is wrong with files, or what CRI's player would mind")
    .description(
      "Read each file and everything in it, and hold it to the rules of CRI's player. A certain break is an error, and what depends on the game is a warning. The status is 1 if there is an error, or a difference from the original.",
    )
    .argument('<input...>', 'files or folders')
    .option('--like <original>', 'also say how it differs from this file or folder in ways that a game may mind')
    .addOption(entryOption())
    .addOption(keyOption('also check encrypted audio against this key, and may be repeated'))
    .addOption(subkeyOption())
    .option('--json', 'print an array of file, ok and findings')
    .action(run);
}
