import { CrikitError, type JsonObject, plural } from '@crikit/core';
import type { Command } from 'commander';
import { open, type TreeNode } from 'crikit';
import { audioLines, detailLines, factsOf } from '../facts.js';
import { labelOf, nameOf, takeFiles, taskFor } from '../files/inputs.js';
import { entryOption } from '../options/common.js';
import { describeError, printJson, printLines, printMessage } from '../terminal.js';

interface Flags {
  entry?: string[];
  json?: boolean;
}

interface Description {
  json: JsonObject;
  /** What it is, and then the facts that matter most. */
  summary: string[];
  details: string[];
  /** A line for everything inside it. */
  inside: string[];
}

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** An entry may be anything, and one that is damaged does not spoil what can be said of its container. */
async function describeEntry(node: TreeNode): Promise<Description> {
  const plain = { details: [], inside: [] };
  try {
    if (node.damage) throw node.damage;
    if (await node.format()) return await describe(node);
    return { ...plain, json: { format: null }, summary: [node.entry?.foreignCodec ?? 'unknown format'] };
  } catch (error) {
    if (!(error instanceof CrikitError) || error.code === 'io') throw error;
    taskFor(node).onWarning?.(error);
    return { ...plain, json: { format: null, error: describeError(error) }, summary: ['cannot be read'] };
  }
}

async function describe(node: TreeNode): Promise<Description> {
  const format = await node.format();
  if (format?.kind === 'other') {
    const summary = [`${format.label}, which crikit does not open`];
    return { json: { format: format.id, supported: false }, summary, details: [], inside: [] };
  }
  const opened = await open(node, { ...taskFor(node), readThrough: true });
  const [head, label, details] = [{ format: format?.id }, format?.label ?? '', detailLines(opened.details)];
  if (opened.kind === 'audio') {
    const json = { ...head, ...factsOf(opened), details: opened.details };
    return { json, summary: [label, ...audioLines(opened)], details, inside: [] };
  }

  const [entries, inside] = [[] as JsonObject[], [] as string[][]];
  for (const child of await node.entryNodes()) {
    const found = await describeEntry(child);
    entries.push({ index: child.entry?.index, name: child.entry?.name, path: child.path, ...found.json });
    inside.push(
      [`${child.parent === node ? child.name : (child.entry?.name ?? '')}: ${found.summary.join('; ')}`],
      indent(found.inside),
    );
  }
  const json = { ...head, entryCount: opened.entries.length, details: opened.details, entries };
  return { json, summary: [label, plural(opened.entries.length, 'entry', 'entries')], details, inside: inside.flat() };
}

async function run(inputs: string[], flags: Flags): Promise<void> {
  const results: JsonObject[] = [];
  async function show(node: TreeNode): Promise<void> {
    const { json, summary, details, inside } = await describe(node);
    const [title, ...facts] = summary;
    results.push({ file: nameOf(node), ...json });
    if (!flags.json) printLines([`${labelOf(node)}: ${title}`, ...indent([...facts, ...details, ...inside])]);
  }
  await takeFiles(inputs, flags, show, (file, error) =>
    results.push({ file, format: null, error: describeError(error) }),
  );
  if (flags.json) printJson(results);
  const failed = results.filter(({ error }) => error !== undefined).length;
  if (failed > 0 && results.length > 1)
    printMessage(`read ${plural(results.length - failed, 'file')}, ${failed} failed`);
}

export function addInfoCommand(program: Command): void {
  program
    .command('info')
    .summary('say what files are')
    .description(
      'Say what each file is: its format, and its channels, rate, length and loop, or what is in it. No key is needed.',
    )
    .argument('<input...>', 'files or folders')
    .addOption(entryOption())
    .option('--json', "print an array with an object for each file, and in a container's its entries")
    .action(run);
}
