import type { Command } from 'commander';
import { detect, openContainer } from 'crikit';
import { labelOf, openInput } from '../files/inputs.js';
import { attempt, printError, printJson, printLines, table } from '../terminal.js';

async function list(file: string, json: boolean | undefined): Promise<void> {
  const input = await openInput(file);
  const { entries } = await openContainer(input.source, input.options);
  const rows = [];
  for (const { index, name, id, source, details } of entries) {
    const format = (source && (await detect(source))?.id) ?? null;
    rows.push({ index, name, id, size: source?.size ?? 0, format, empty: source ? undefined : true, details });
  }

  if (json) printJson(rows);
  else {
    const lines = rows.map(({ index, name, id, size, format, empty }) => {
      const label = [id === name ? undefined : id, name].filter(Boolean).join('  ');
      return [index, size, empty ? '(empty)' : (format ?? '-'), label];
    });
    printLines(table([['Index', 'Size', 'Format', 'Name'], ...lines]));
  }
  for (const { damage } of entries) if (damage) printError(`${labelOf(file)}: ${damage.message}`);
}

export function addListCommand(program: Command): void {
  program
    .command('list')
    .summary("list a container's entries")
    .description('List the entries of an archive or a bank, the streams of a movie, or the layers of an AIX.')
    .argument('<container>', 'an AFS, MIX, SFD, AIX, ACB or AWB')
    .option('--json', 'print an array of index, name, size and format')
    .action((file: string, { json }: { json?: boolean }) => attempt(labelOf(file), () => list(file, json)));
}
