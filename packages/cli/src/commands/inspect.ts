import { hex } from '@crikit/core';
import type { Command } from 'commander';
import { type FieldNode, inspect } from 'crikit';
import { labelOf, openInput, selectEntries } from '../files/inputs.js';
import { entryOption, wholeNumber } from '../options/common.js';
import { attempt, printJson, printLines } from '../terminal.js';

interface Flags {
  entry?: string[];
  items: number;
  docs?: boolean;
  json?: boolean;
}

/** Tables can hold tables, so a damaged one could otherwise be followed for ever. */
const MAX_DEPTH = 16;

interface Field extends Omit<FieldNode, 'children' | 'isList'> {
  children?: Field[];
}

function expand({ name, offset, size, value, doc, isList, children }: FieldNode, items: number, depth: number): Field {
  const shown = depth < MAX_DEPTH ? children?.(0, isList ? items : undefined) : undefined;
  return { name, offset, size, value, doc, children: shown?.map((child) => expand(child, items, depth + 1)) };
}

function toLines({ name, offset, value, doc, children = [] }: Field, indent: string, docs: boolean): string[] {
  const place = (offset === null ? '' : hex(offset, 8)).padEnd(12);
  const showsDoc = docs && doc !== '' && !name.startsWith('[');
  return [
    `${place}${indent}${name}${value ? `: ${value}` : ''}`,
    ...(showsDoc ? doc.split('\n').map((line) => `${' '.repeat(12)}${indent}  # ${line}`) : []),
    ...children.flatMap((child) => toLines(child, `${indent}  `, docs)),
  ];
}

async function run(file: string, { entry, items, docs = false, json }: Flags): Promise<void> {
  await attempt(labelOf(file), async () => {
    const nodes = await selectEntries(await openInput(file), entry);
    const fields = (await Promise.all(nodes.map((node) => inspect(node))))
      .flat()
      .map((field) => expand(field, items, 0));
    if (json) printJson(fields);
    else printLines(fields.flatMap((field) => toLines(field, '', docs)));
  });
}

export function addInspectCommand(program: Command): void {
  program
    .command('inspect')
    .summary("show a file's fields")
    .description(
      "Show the schema's field tree with offsets and values. A field without an offset is computed from others. A file of @UTF tables, such as an ACB, an ACF or a CPK, then shows as nested tables.",
    )
    .argument('<file>', 'a file of any format that crikit opens')
    .addOption(entryOption())
    .option('--items <count>', 'how many items of each list to show', wholeNumber(0), 4)
    .option('--docs', "add the schema's explanation of each field")
    .option('--json', 'print the tree as JSON')
    .action(run);
}
