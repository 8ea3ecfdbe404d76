import type { Command } from 'commander';
import { decrypt, encrypt, type EncodeOptions } from 'crikit';
import { checkExtension } from '../files/extensions.js';
import { labelOf, openInput, taskFor } from '../files/inputs.js';
import { writeOutput } from '../files/outputs.js';
import { spoolToDisk } from '../files/temporary.js';
import {
  addOutputOptions,
  type KeyFlags,
  keyOption,
  type OutputFlags,
  subkeyOption,
  UsageError,
} from '../options/common.js';
import { cipherOption } from '../options/encoder.js';
import { attempt } from '../terminal.js';

type Flags = OutputFlags & KeyFlags & Pick<EncodeOptions, 'cipher'>;

async function run(file: string, flags: Flags, command: Command): Promise<void> {
  const { key: keys = [], cipher } = flags;
  const isEncrypting = command.name() === 'encrypt';
  if (isEncrypting && keys.length > 1) throw new UsageError('a file is encrypted with one --key');
  const sound = await openInput(file, flags);
  checkExtension(flags.output, await sound.format(), sound.name);
  await attempt(labelOf(sound), () =>
    writeOutput(flags, isEncrypting ? 'Encrypting' : 'Decrypting', (sink, task) => {
      const options = { ...taskFor(sound), ...task, spool: spoolToDisk };
      return isEncrypting
        ? encrypt(sound, sink, { ...options, key: keys[0], cipher })
        : decrypt(sound, sink, { ...options, keys });
    }),
  );
}

export function addCipherCommands(program: Command): void {
  const encryption = program
    .command('encrypt')
    .summary('encrypt a sound, or mask a movie')
    .description('Encrypt an ADX, AHX, HCA or USM without re-encoding it.')
    .argument('<file>', 'an unencrypted sound or USM');
  addOutputOptions(encryption, 'the encrypted file')
    .addOption(keyOption('the key').makeOptionMandatory())
    .addOption(cipherOption())
    .addOption(subkeyOption())
    .action(run);

  const decryption = program
    .command('decrypt')
    .summary('decrypt a sound, or unmask a movie')
    .description('Decrypt an ADX, AHX, HCA or USM without re-encoding it. Without --key, the key is recovered.')
    .argument('<file>', 'an encrypted sound or USM');
  addOutputOptions(decryption, 'the decrypted file')
    .addOption(keyOption('the key'))
    .addOption(subkeyOption())
    .action(run);
}
