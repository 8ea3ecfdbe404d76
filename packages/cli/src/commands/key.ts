import { CrikitError, plural } from '@crikit/core';
import type { Command } from 'commander';
import { type KeyFinding, recoverKeyFromPlain, recoverKeys } from 'crikit';
import { UsageError } from '../arguments.js';
import { findSounds, type Sound } from '../batch/sounds.js';
import { interruptible } from '../files/cleanup.js';
import { openInput } from '../files/inputs.js';
import { withProgress } from '../progress.js';
import { printError, printJson, printLines } from '../terminal.js';

interface Flags {
  plain?: string;
  json?: boolean;
}

async function search(sounds: readonly Sound[], plain: string | undefined): Promise<KeyFinding[]> {
  const sources = sounds.map(({ source }) => source);
  if (plain === undefined)
    return withProgress('Searching', (onProgress) => recoverKeys(sources, { signal: interruptible, onProgress }));
  if (sources.length !== 1)
    throw new UsageError(`--plain goes with one encrypted sound, and there are ${sources.length}`);
  return [await recoverKeyFromPlain(sources[0], (await openInput(plain)).source)];
}

function verdictOf({ verdict, fitCount }: KeyFinding): string {
  if (verdict === 'settled' && fitCount === 1) return '1 key fits, and the evidence settles it';
  if (verdict === 'settled') return `${fitCount} keys fit, but only this one comes from a key string, which settles it`;
  if (verdict === 'several')
    return `${fitCount} keys fit, and the evidence does not settle which; the likeliest is first`;
  if (verdict === 'none') return 'no key fits, so the audio is damaged or its cipher is another';
  return `too short to tell: ${fitCount} or more keys fit. Add more files of the same game`;
}

async function run(inputs: string[], { plain, json }: Flags): Promise<void> {
  const { sounds } = await findSounds(inputs);
  const findings = await search(sounds, plain);
  if (findings.length === 0) {
    throw new CrikitError('key', 'found no encrypted ADX or AHX', { hint: "An HCA's key cannot be recovered." });
  }

  const results = [];
  for (const finding of findings.sort((a, b) => b.members.length - a.members.length)) {
    const { cipher, keys, fitCount, verdict, members } = finding;
    const files = members.map((member) => sounds[member].label);
    const title = `cipher ${cipher}, ${files.length === 1 ? files[0] : plural(files.length, 'sound')}: ${verdictOf(finding)}`;
    if (verdict === 'none' || verdict === 'too-short') printError(title);
    else if (json)
      results.push(...keys.map((key) => ({ key, cipher, fitCount, settled: verdict === 'settled', files })));
    else printLines([title, ...(verdict === 'settled' ? keys.slice(0, 1) : keys)]);
  }
  if (json) printJson(results);
}

export function addKeyCommand(program: Command): void {
  program
    .command('key')
    .summary('recover the key of encrypted ADX or AHX')
    .description('Recover keys from encrypted audio, pooling the evidence of all the inputs, and say how many fit.')
    .argument('<input...>', 'sounds, containers or folders')
    .option('--plain <file>', 'the same ADX unencrypted, which gives the key at once')
    .option('--json', 'print an array of keys, best first')
    .action(run);
}
