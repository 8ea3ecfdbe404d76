import { CrikitError, plural } from '@crikit/core';
import type { Command } from 'commander';
import { type KeyFinding, recoverKeyFromPlain, recoverKeys, type TreeNode } from 'crikit';
import { findSounds } from '../batch/sounds.js';
import { interruptible } from '../files/cleanup.js';
import { labelOf, openInput, openInputs } from '../files/inputs.js';
import { subkeyOption, UsageError } from '../options/common.js';
import { withProgress } from '../progress.js';
import { fail, printJson, printLines } from '../terminal.js';

interface Flags {
  plain?: string;
  subkey?: number;
  json?: boolean;
}

async function search(sounds: readonly TreeNode[], plain: string | undefined): Promise<KeyFinding[]> {
  if (plain === undefined)
    return withProgress('Searching', (onProgress) => recoverKeys(sounds, { signal: interruptible, onProgress }));
  if (sounds.length !== 1)
    throw new UsageError(`--plain goes with one encrypted sound, and there are ${sounds.length}`);
  return [await recoverKeyFromPlain(sounds[0], await openInput(plain))];
}

function verdictOf({ verdict, fitCount, isGameKey }: KeyFinding): string {
  if (verdict === 'settled' && isGameKey === false)
    return "the evidence settles it for these banks; one with another subkey would give the game's own key";
  if (verdict === 'settled' && fitCount === 1) return '1 key fits, and the evidence settles it';
  if (verdict === 'settled') return `${fitCount} keys fit, and this one is so much the likeliest that it is settled`;
  if (verdict === 'several')
    return `${fitCount} keys fit, and the evidence does not settle which; the likeliest is first`;
  if (verdict === 'none') return 'no key fits, so the audio is damaged or its cipher is another';
  return `too short to tell${fitCount > 1 ? `: ${fitCount} or more keys fit` : ''}. Add longer or more files of the same game`;
}

async function run(inputs: string[], { plain, subkey, json }: Flags): Promise<void> {
  const { sounds: found, masks } = await findSounds(await openInputs(inputs, { subkey }), { isQuiet: true });
  if (found.length + masks.size === 0) return;
  // The sounds of a masked movie have its key.
  const masked = new Set([...masks.values()].flat());
  const sounds = found.filter(({ owner }) => !owner || !masked.has(owner));
  const findings = await search(sounds, plain);
  if (findings.length + masks.size === 0) throw new CrikitError('key', 'found no encrypted sound, and no masked movie');

  const results = [];
  for (const [key, movies] of masks) {
    const files = movies.map(labelOf);
    results.push({ key, cipher: 'mask', fitCount: 1, settled: true, files });
    if (!json)
      printLines([`mask, ${files.length === 1 ? files[0] : plural(files.length, 'movie')}: the video settles it`, key]);
  }
  for (const finding of findings.sort((a, b) => b.members.length - a.members.length)) {
    const { cipher, keys, fitCount, verdict, members, isGameKey } = finding;
    const files = members.map((member) => labelOf(sounds[member]));
    const title = `cipher ${cipher}, ${files.length === 1 ? files[0] : plural(files.length, 'sound')}: ${verdictOf(finding)}`;
    if (verdict === 'none' || verdict === 'too-short') fail(new CrikitError('key', title));
    else if (json)
      results.push(...keys.map((key) => ({ key, cipher, fitCount, settled: verdict === 'settled', isGameKey, files })));
    else printLines([title, ...(verdict === 'settled' ? keys.slice(0, 1) : keys)]);
  }
  if (json) printJson(results);
}

export function addKeyCommand(program: Command): void {
  program
    .command('key')
    .summary('recover the key of encrypted ADX, AHX, HCA or USM')
    .description(
      'Recover keys from encrypted audio and masked movies, pooling the evidence of all the inputs, and say how many fit.',
    )
    .argument('<input...>', 'sounds, containers or folders')
    .option('--plain <file>', 'the same ADX unencrypted, which gives the key at once')
    .addOption(subkeyOption())
    .option('--json', 'print an array of keys, best first')
    .action(run);
}
