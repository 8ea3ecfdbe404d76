import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { describeWithPrograms, temporaryFolder, workspacePath } from '@crikit/testing';
import { type Ksy, schemaIds } from '../src/generator/ksy.js';
import { mendCpp, mendCsharp, mendGo, mendJava, mendLua, mendNim, mendRust } from '../src/generator/mends.js';
import { withoutNameClashes } from '../src/generator/schema-changes.js';
import { checkSyntax, SYNTAX_CHECKERS } from '../src/generator/syntax-checkers.js';
import { writeFiles } from '../src/generator/write-files.js';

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
    const parsers = readdirSync(folder).filter((name) => name !== 'conversions.go');
    expect(parsers.sort()).toEqual(schemaIds().map((id) => id + extension));
    expect(readdirSync(folder)).toEqual(
      expect.arrayContaining(['cri_adx', 'cri_afs', 'cri_sofdec'].map((id) => id + extension)),
    );
  });

  test('refuses an unknown language and lists the known ones', () => {
    const { status, stderr } = generate('--lang', 'cobol', '--out', temporaryFolder());
    expect(status).toBe(2);
    expect(stderr).toMatch(/python, java/);
  });
});

describe("mending the compiler's output", () => {
  test('Go gets its package clause before the imports', () => {
    expect(mendGo('// Generated\n\nimport "a"\n')).toBe('// Generated\n\npackage crikit\n\nimport "a"\n');
  });

  test('Go gets one integer type, except where the runtime wants another', () => {
    const source = 'Size uint16\ntmp1, err := this._io.ReadU2be()\nSeek(int64(a), []uint8{1})';
    expect(mendGo(source)).toBe('Size int\ntmp1, err := asInt(this._io.ReadU2be())\nSeek(int64(a), []uint8{1})');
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

  test('Lua keywords are quoted as names only', () => {
    const source = '  end = 1,\nif a == Tag.end or b.ending then\nend\n-- see Tag.end';
    expect(mendLua(source)).toBe('  ["end"] = 1,\nif a == Tag["end"] or b.ending then\nend\n-- see Tag.end');
  });

  test('Nim keywords are quoted as enum members only', () => {
    const source = 'type\n    end = 1\nif tag == file.end:\nthe end';
    expect(mendNim(source)).toBe('type\n    `end` = 1\nif tag == file.`end`:\nthe end');
  });

  test('a field that switches between kinds of integer is 64 bits wide', () => {
    expect(mendCpp('int32_t m_integer; uint32_t m_len_rest;')).toBe('int64_t m_integer; uint32_t m_len_rest;');
    expect(mendCsharp('private int _integer; uint _lenRest;')).toBe('private long _integer; uint _lenRest;');
    expect(mendJava('this.integer = ((Number) (x)).intValue();\nInteger integer; int lenRest;')).toBe(
      'this.integer = ((Number) (x)).longValue();\nLong integer; int lenRest;',
    );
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
