import { plural } from '@crikit/core';
import type { Command } from 'commander';
import { type Finding, verify } from 'crikit';
import { keyOption } from '../arguments.js';
import { labelOf, openInput } from '../files/inputs.js';
import { withProgress } from '../progress.js';
import { attempt, printJson, printLines, printMessage } from '../terminal.js';

interface Flags {
  like?: string;
  key?: string;
  json?: boolean;
}

function toLines(label: string, findings: readonly Finding[]): string[] {
  const counts = (['problem', 'difference'] as const).flatMap((kind) => {
    const count = findings.filter((finding) => finding.kind === kind).length;
    return count > 0 ? [plural(count, kind)] : [];
  });
  return [
    `${label}: ${counts.join(', ') || 'OK'}`,
    ...findings.map(({ kind, path, message }) => `  ${[kind, ...path, message].join(': ')}`),
  ];
}

async function run(files: string[], { like, key, json }: Flags): Promise<void> {
  const original = like === undefined ? undefined : (await openInput(like)).source;
  const results = [];
  for (const file of files) {
    const findings = await attempt(labelOf(file), async () => {
      const { source, options } = await openInput(file);
      return withProgress('Verifying', (onProgress) => verify(source, { ...options, like: original, key, onProgress }));
    });
    results.push({ file, ok: findings?.every(({ kind }) => kind === 'note') ?? false, findings: findings ?? [] });
    if (findings && !json) printLines(toLines(labelOf(file), findings));
  }
  if (json) printJson(results);
  const failed = results.filter(({ ok }) => !ok).length;
  if (files.length > 1) printMessage(`checked ${plural(files.length, 'file')}, ${failed} failed`);
  if (failed > 0) process.exitCode = 1;
}

export function addVerifyCommand(program: Command): void {
  program
    .command('verify')
    .summary('say what is wrong with files')
    .description(
      'Read each file and everything in it, and say what is wrong. The status is 1 if there is a problem, or a difference from the original.',
    )
    .argument('<file...>', 'files of any format that crikit opens')
    .option('--like <original>', 'also say how it differs from this file in ways that a game may mind')
    .addOption(keyOption('also check encrypted audio against this key'))
    .option('--json', 'print an array of file, ok and findings')
    .action(run);
}
