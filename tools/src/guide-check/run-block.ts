import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { runProgram } from '../host/programs.js';
import { workspacePath } from '../host/workspace.js';
import type { Block } from './blocks.js';

const TIMEOUT_MILLISECONDS = 300_000;
const OUTPUT_OPTION = /(?<=\s(?:-o|--out|--output) )(?!-\s)\S+/g;

const toolPath = (name: string): string => workspacePath('node_modules/.bin', name);

function commandFor({ language, text, line }: Block, folder: string): { program: string; args: string[]; cwd: string } {
  if (language === 'sh') {
    // The workspace's scripts run only at its root, so their output is sent back to the scratch folder.
    const isScript = text.startsWith('npm run ');
    const script = isScript ? text.replace(OUTPUT_OPTION, (path) => `'${resolve(folder, path)}'`) : text;
    return { program: 'bash', args: ['-euo', 'pipefail', '-c', script], cwd: isScript ? workspacePath() : folder };
  }
  const file = `line-${line}.m${language}`;
  writeFileSync(join(folder, file), text);
  if (language === 'js') return { program: process.execPath, args: [file], cwd: folder };
  const strictly = '--noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node'.split(' ');
  runProgram(toolPath('tsc'), [...strictly, file], { cwd: folder });
  return { program: toolPath('tsx'), args: [file], cwd: folder };
}

/** Runs a block in a folder. Throws unless it succeeds, writes the outputs that it names, and prints what the guide shows. */
export function runBlock(block: Block, folder: string): void {
  const { program, args, cwd } = commandFor(block, folder);
  const env = {
    ...process.env,
    PATH: [workspacePath('node_modules/.bin'), process.env.PATH].join(delimiter),
    // Samples must import the built packages, as a reader's do, and npx must never fetch anything.
    TSX_TSCONFIG_PATH: undefined,
    npm_config_offline: 'true',
  };
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    env,
    encoding: 'utf8',
    timeout: TIMEOUT_MILLISECONDS,
  });
  if (error) throw error;
  const printed = stdout + stderr;
  if (process.argv.includes('--verbose')) console.log(`${block.text}${printed}`);
  if (status !== 0) throw new Error(`status ${String(status)}:\n${printed}`);

  const outputs = block.language === 'sh' ? (block.text.match(OUTPUT_OPTION) ?? []) : [];
  const missing = outputs.filter((path) => !existsSync(resolve(folder, path)));
  if (missing.length > 0) throw new Error(`it did not write ${missing.join(', ')}`);

  const lines = new Set(printed.split('\n').map((line) => line.trimEnd()));
  const unseen = block.output
    ?.trimEnd()
    .split('\n')
    .find((line) => !lines.has(line));
  if (unseen !== undefined) throw new Error(`the guide shows "${unseen}", but it printed:\n${printed}`);
}
