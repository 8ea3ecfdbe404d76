import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { delimiter, extname } from 'node:path';
import { crc32 } from 'node:zlib';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { KaitaiStream } from '@crikit/parsers/runtime';
import {
  corpusBytes,
  corpusPath,
  describeWithCorpus,
  runProgram,
  temporaryFolder,
  workspacePath,
} from '@crikit/testing';
import { pascalCase } from '../src/generator/ksy.js';

type Parser = new (stream: KaitaiStream) => object;

const SCHEMAS: [schema: string, extensions: string[]][] = [
  ['ac3_frame_header', ['.ac3']],
  ['cri_acb', ['.acb']],
  ['cri_adx', ['.adx', '.sfa']],
  ['cri_afs', ['.afs']],
  ['cri_ahx', ['.ahx']],
  ['cri_aix', ['.aix']],
  ['cri_awb', ['.awb']],
  ['cri_hca', ['.hca']],
  ['cri_sofdec', ['.sfd']],
  ['mpeg_video', ['.m1v']],
  ['riff_wave', ['.wav']],
  ['westwood_aud', ['.aud']],
  ['westwood_mix', ['.mix']],
];

/** What dump_fields.py makes of a value, from our parsers. */
function dump(value: unknown): unknown {
  if (value instanceof Uint8Array) return `${value.length} bytes, CRC ${crc32(value)}`;
  if (Array.isArray(value)) return value.map(dump);
  if (typeof value !== 'object' || value === null) return value;
  const members = Object.getOwnPropertyDescriptors(Object.getPrototypeOf(value));
  const instances = Object.keys(members).filter((name) => members[name].get);
  const names = [...Object.keys(value).filter((name) => !name.startsWith('_')), ...instances];
  return Object.fromEntries(names.map((name) => [name.toLowerCase(), dumpRead(() => Reflect.get(value, name))]));
}

function dumpRead(read: () => unknown): unknown {
  let value: unknown;
  try {
    value = read();
  } catch {
    return 'unreadable';
  }
  return dump(value);
}

function compareWithPython(): void {
  const folder = temporaryFolder();
  beforeAll(() => {
    runProgram('npm', ['run', '-s', 'generate', '--', '--lang', 'python', '--out', folder], { cwd: workspacePath() });
  });

  test.each(SCHEMAS)('%s reads every field as ours does', async (schema, extensions) => {
    const corpus = readdirSync(corpusPath('.'), { recursive: true, encoding: 'utf8' });
    const files = corpus.filter((file) => extensions.includes(extname(file)));
    const env = { ...process.env, PYTHONPATH: [folder, process.env.PYTHONPATH ?? ''].join(delimiter) };
    const args = [workspacePath('tools/test/dump_fields.py'), schema, ...files.map(corpusPath)];
    const lines = runProgram('python3', args, { env }).toString().trim().split('\n');
    const parsers = (await import(`@crikit/parsers/${schema}`)) as Record<string, Parser>;

    let readable = 0;
    for (const [index, file] of files.entries()) {
      const ours = dumpRead(() => new parsers[pascalCase(schema)](new KaitaiStream(corpusBytes(file))));
      expect({ file, fields: JSON.parse(lines[index]) as unknown }).toEqual({ file, fields: ours });
      if (ours !== 'unreadable') readable++;
    }
    // The corpus has damaged files, which both must refuse; agreeing on those alone would show nothing.
    expect(readable).toBeGreaterThan(files.length / 2);
  });
}

const HAS_RUNTIME = 'import kaitaistruct; assert kaitaistruct.API_VERSION >= (0, 11)';

if (spawnSync('python3', ['-c', HAS_RUNTIME]).status === 0) {
  describeWithCorpus('the Python parsers', compareWithPython);
} else {
  // Not `describeIf`: Debian's runtime is too old, so this skip is allowed even under CRIKIT_NO_SKIPS.
  process.stderr.write('Skipped the Python parsers: python3 cannot import kaitaistruct 0.11\n');
  describe.skip('the Python parsers', compareWithPython);
}
