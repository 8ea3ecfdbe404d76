import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { describeWithPrograms, temporaryFolder, workspacePath } from '@crikit/testing';
import { type Ksy, schemaIds } from '../src/generator/ksy.js';
import { generateParsers } from '../src/generator/languages.js';
import { inGoPackage, mendLua, mendNim, mendRust } from '../src/generator/mends.js';
import { withoutNameClashes } from '../src/generator/name-clashes.js';
import { checkSyntax, SYNTAX_CHECKERS } from '../src/generator/syntax-checkers.js';
import { writeFiles } from '../src/host/write-files.js';

function generate(...args: string[]): { status: number | null; stderr: string } {
  return spawnSync('npm', ['run', '-s', 'generate', '--', ...args], { cwd: workspacePath(), encoding: 'utf8' });
}

describe('npm run generate', () => {
  test.each([
    ['python', '.py'],
    ['go', '_parser.go'],
    ['nim', '.nim'],
  ])('writes one %s file for each schema, named after it', (language, extension) => {
    const folder = temporaryFolder();
    expect(generate('--lang', language, '--out', folder).status).toBe(0);
    expect(readdirSync(folder).sort()).toEqual(schemaIds().map((id) => id + extension));
    expect(readdirSync(folder)).toEqual(
      expect.arrayContaining(['cri_adx', 'cri_afs', 'cri_sofdec'].map((id) => id + extension)),
    );
  });

  test('warns of what a language reads differently, and only then', () => {
    expect(generate('--lang', 'perl', '--out', temporaryFolder()).stderr).toMatch(/^Warning: in perl, no magic number/);
    expect(generate('--lang', 'ruby', '--out', temporaryFolder()).stderr).toBe('');
  });

  test('makes writers for Python, and refuses to for a language that has none', () => {
    const folder = temporaryFolder();
    expect(generate('--lang', 'python', '--read-write', '--out', folder).status).toBe(0);
    expect(readFileSync(join(folder, 'cri_adx.py'), 'utf8')).toContain('self._io.write_u4be(self.sample_rate)');
    expect(generate('--lang', 'go', '--read-write', '--out', folder)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('python and java'),
    });
  });

  test('refuses an unknown language and lists the known ones', () => {
    const { status, stderr } = generate('--lang', 'cobol', '--out', temporaryFolder());
    expect(status).toBe(2);
    expect(stderr).toMatch(/python, java/);
  });
});

describe("mending the compiler's output", () => {
  test('Go gets its package clause before the imports', () => {
    expect(inGoPackage('// Generated\n\nimport "a"\n')).toBe('// Generated\n\npackage crikit\n\nimport "a"\n');
  });

  test("Go converts the items of an AWB's lists, and gives an imported type its root", async () => {
    const files = await generateParsers('go', { ids: ['cri_awb', 'cri_aax'] });
    expect(files['cri_awb_parser.go']).toMatch(/append\(this\.Offsets, uint64\(tmp\d+\)\)/);
    expect(files['cri_aax_parser.go']).toMatch(/(tmp\d+)\.Read\(this\._io, nil, \1\)/);
  });

  test('a C# type or enum that is named like a field beside it is renamed, and nothing else', () => {
    const schema = (header: string, codec: string): Ksy => ({
      meta: { id: 'file' },
      seq: [
        { id: 'codec', type: 'u1', enum: codec },
        { id: 'header', type: `${header}(1)`, if: `codec == ${codec}::ima` },
        { id: 'body', type: { 'switch-on': 'codec', cases: { [`${codec}::ima`]: `${header}(2)`, _: 'block' } } },
      ],
      types: { [header]: {}, block: {} },
      enums: { [codec]: { 1: 'ima' } },
    });
    expect(withoutNameClashes(schema('header', 'codec'))).toEqual(schema('header_type', 'codec_type'));
  });

  test('Perl passes arguments on, also in a list', async () => {
    const { 'CriUtf.pm': source } = await generateParsers('perl', { ids: ['cri_utf'] });
    expect(source).toContain('CriUtf::Row->new($self->{_io}, $self, $self->{_root}, scalar($i));');
    expect(source).toContain('@{$self}{qw(value_type is_stored)} = @params;');
    expect(source).not.toMatch(/argument_|repeat_index/);
  });

  test('Lua keywords are quoted as names only', () => {
    const source = '  end = 1,\nif a == Tag.end or b.ending then\nend';
    expect(mendLua(source)).toBe('  ["end"] = 1,\nif a == Tag["end"] or b.ending then\nend');
  });

  test('Nim keywords are quoted as enum members only', () => {
    const source = 'type\n    end = 1\nif tag == file.end:\nthe end';
    expect(mendNim(source)).toBe('type\n    `end` = 1\nif tag == file.`end`:\nthe end');
  });

  test('Rust keywords are escaped as names only', () => {
    const source = '  loop: u8,\npub fn loop() { *self.loop.get() + self.loops }\nloop {\n * a.loop';
    expect(mendRust(source)).toBe(
      '  r#loop: u8,\npub fn r#loop() { *self.r#loop.get() + self.loops }\nloop {\n * a.loop',
    );
  });
});

for (const [language, checker] of Object.entries(SYNTAX_CHECKERS)) {
  if (checker.optional) continue;
  describeWithPrograms([checker.program], `the ${language} syntax check`, () => {
    test('fails on a broken file', () => {
      const folder = temporaryFolder();
      const name = `broken${checker.extension}`;
      writeFiles(folder, { [name]: `${language === 'php' ? '<?php ' : ''}class ) = {\n` });
      expect(() => checkSyntax(checker, folder, [name])).toThrow(/failed with status[^]*(broken|SyntaxError)/);
    });
  });
}
