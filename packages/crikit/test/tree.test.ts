import { describe, expect, test } from '@jest/globals';
import { encodeAdx } from '@crikit/adx-encoder';
import { createAfs } from '@crikit/afs';
import { patched, synthesize, utfTable } from '@crikit/testing';
import { detect, type FieldNode, inspect, LIMITS, verify, walk } from 'crikit';

const adxOf = (sampleRate = 22050) => encodeAdx({ channels: 1, sampleRate, samples: synthesize(500) });
const flatten = (nodes: FieldNode[]): FieldNode[] =>
  nodes.flatMap((node) => [node, ...flatten(node.children?.(0, 4) ?? [])]);

describe('inspect', () => {
  test("gives a field's place, value and doc", async () => {
    const field = flatten(await inspect(new Blob([await adxOf()]))).find(({ name }) => name === 'sample_rate');
    expect(field).toMatchObject({ offset: 8, size: 4, value: '22050 (0x5622)', doc: expect.stringMatching(/\w/) });
  });

  test('shows a count that fails its check, and does not follow it', async () => {
    const bank = patched(utfTable('Header', [{ Name: 'bank', CueTable: 0 }]), 28, [0, 0x10, 0, 0]);
    const fields = flatten(await inspect(bank));
    expect(fields.find(({ name }) => name === 'num_rows')?.value).toBe('1048576 (0x100000)');
    expect(fields.map(({ name }) => name)).not.toContain('rows');
  });
});

describe('walk', () => {
  async function formatsAtDepth(depth: number) {
    let file = await adxOf();
    for (let level = 0; level < depth; level++) file = await createAfs([{ data: file }]);
    const found = [];
    for await (const { format } of walk(file)) found.push(format?.id);
    return found;
  }

  test('reaches a sound in nested archives', async () => expect(await formatsAtDepth(LIMITS.nesting)).toContain('adx'));
  test('stops at the limit', () => expect(formatsAtDepth(LIMITS.nesting + 1)).rejects.toMatchObject({ code: 'limit' }));
});

test('text is no format', async () => expect(await detect(new TextEncoder().encode('hello '.repeat(900)))).toBeNull());

test('verify tells how a file differs from the original', async () => {
  const like = await adxOf();
  expect(await verify(like, { like })).toEqual([]);
  expect(await verify(await adxOf(44100), { like })).toContainEqual(
    expect.objectContaining({ message: expect.stringMatching(/44100.*22050/) }),
  );
});
