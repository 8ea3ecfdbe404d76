import { expect, test } from '@jest/globals';
import { viewOf } from '@crikit/core';
import { blowfish } from '../src/mix/blowfish.js';

// From Eric Young's published test vectors.
test.each([
  ['0000000000000000', '0000000000000000', '4ef997456198dd78'],
  ['ffffffffffffffff', 'ffffffffffffffff', '51866fd5b85ecb8a'],
  ['0123456789abcdef', '1111111111111111', '61f9c3802281b096'],
])('under the key %s, %s becomes %s and back', (key, plain, encrypted) => {
  const [run, block] = [blowfish(Buffer.from(key, 'hex')), Buffer.from(plain, 'hex')];
  run(viewOf(block), false);
  expect(block.toString('hex')).toBe(encrypted);
  run(viewOf(block), true);
  expect(block.toString('hex')).toBe(plain);
});
