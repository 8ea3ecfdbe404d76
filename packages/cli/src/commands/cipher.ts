import type { Command } from 'commander';
import { decrypt, encrypt } from 'crikit';
import { addOutputOptions, cipherOption, keyOption, type OutputFlags } from '../arguments.js';
import { labelOf, openInput } from '../files/inputs.js';
import { checkOutputIsNotTerminal, writeOutput } from '../files/outputs.js';
import { attempt } from '../terminal.js';

interface Flags extends OutputFlags {
  key: string;
  cipher?: 8 | 9;
}

function action(title: string, convert: typeof encrypt): (file: string, flags: Flags) => Promise<void> {
  return async (file, flags) => {
    checkOutputIsNotTerminal(flags);
    const { source, options } = await openInput(file);
    const settings = { ...options, key: flags.key, cipher: flags.cipher };
    await attempt(labelOf(file), () =>
      writeOutput(flags, title, (sink, task) => convert(source, sink, { ...settings, ...task })),
    );
  };
}

export function addCipherCommands(program: Command): void {
  const encryption = program
    .command('encrypt')
    .summary('encrypt a sound')
    .description('Encrypt an ADX, AHX or HCA without re-encoding it.')
    .argument('<file>', 'an unencrypted sound');
  addOutputOptions(encryption, 'the encrypted file')
    .addOption(keyOption('the key').makeOptionMandatory())
    .addOption(cipherOption())
    .action(action('Encrypting', encrypt));

  const decryption = program
    .command('decrypt')
    .summary('decrypt a sound')
    .description(
      'Decrypt an ADX, AHX or HCA without re-encoding it. Without --key, the key of an ADX or AHX is recovered.',
    )
    .argument('<file>', 'an encrypted sound');
  addOutputOptions(decryption, 'the decrypted file')
    .addOption(keyOption('the key'))
    .action(action('Decrypting', decrypt));
}
