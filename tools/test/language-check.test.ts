import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { syntheticAwb, syntheticHca, temporaryFolder, utfTable } from '@crikit/testing';
import { writeFiles } from '../src/host/write-files.js';
import { checkLanguage } from '../src/language-check/check.js';
import { Reference } from '../src/language-check/compare.js';
import { readDump } from '../src/language-check/dump.js';
import { runtimeOf } from '../src/language-check/toolchains.js';

describe("checking the stock compiler's JavaScript", () => {
  function check(files: Record<string, Uint8Array>, runtime = runtimeOf('javascript', '')) {
    const folder = temporaryFolder();
    writeFiles(folder, files);
    const samples = Object.fromEntries(Object.keys(files).map((id) => [id, [join(folder, id)]]));
    return checkLanguage({ language: 'javascript', stock: true, runtime, folder: join(folder, 'build'), samples });
  }
  const table = utfTable('Sounds', [{ Name: 'a', Size: 70000n }]);

  test('finds that it reads alike', async () => {
    expect(await check({ cri_acb: table, cri_awb: syntheticAwb([syntheticHca()]), cri_hca: syntheticHca() })).toEqual(
      ['cri_acb', 'cri_awb', 'cri_hca'].map((id) => ({ id, compiles: true, problems: [] })),
    );
  });

  test('names the field that a faulty runtime gets wrong', async () => {
    const runtime = join(temporaryFolder(), 'kaitai-struct');
    cpSync(runtimeOf('javascript', ''), runtime, { recursive: true });
    const path = join(runtime, 'KaitaiStream.js');
    writeFileSync(path, readFileSync(path, 'utf8').replace(/getUint32\(this\.pos\)/g, '$& % 65536'));
    const [{ problems }] = await check({ cri_utf: table }, runtime);
    expect(problems).toEqual(['cri_utf cri_utf.rows[0].cells[1].as_unsigned: "4464", where ours is 70000']);
  });

  test('does not count it as agreement when both refuse every file', async () => {
    const [{ problems }] = await check({ cri_awb: table });
    expect(problems).toEqual(['there is no file that ours reads']);
  });
});

describe('comparing a dump', () => {
  const value = (text: string) => `v${text.length}\n${text}`;
  /** A start code, and the four kinds of header that may follow it. */
  const unit = (code: string, header = '-\n') => `{6\n${value('\0\0\x01')}${code}${header}-\n-\n-\n`;

  test.each([
    ['zero for an absent field', [0, 0, 1, 0xb7], unit(value('183'), value('0')), 'absentIsZero', '.sequence'],
    ['no value for an unlisted number', [0, 0, 1, 5], unit('-\n'), 'dropsUnlistedEnums', '.code'],
    ['a file that ours refuses', [9, 9, 9, 0xb7], unit(value('183')), 'checksNothing', ': a structure'],
  ] as const)('allows %s only where that is announced', async (_name, file, text, limit, place) => {
    const [reference, [dumped]] = [await Reference.of('mpeg_video'), readDump(Buffer.from(text))];
    expect(reference.firstDifference(Uint8Array.from(file), dumped, [])).toContain(place);
    expect(reference.firstDifference(Uint8Array.from(file), dumped, [limit])).toBeUndefined();
  });

  test('never allows a listed number to go missing', async () => {
    const [reference, [dumped]] = [await Reference.of('mpeg_video'), readDump(Buffer.from(unit('-\n')))];
    expect(reference.firstDifference(Uint8Array.of(0, 0, 1, 0xb7), dumped, ['dropsUnlistedEnums'])).toBe(
      '.code: absent, where ours is 183',
    );
  });

  test('refuses output that breaks off', () => {
    expect(() => [...readDump(Buffer.from('{2\n-\n'))]).toThrow('The dump is broken');
  });
});
