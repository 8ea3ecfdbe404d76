import { expect, test } from '@jest/globals';
import { applyAdxCipher, cipherOfKey, formatAdxKey, parseAdxKey } from '@crikit/adx-crypto';
import { adxKeyReadings, describeAdxKey } from '@crikit/adx-crypto/internal';
import fc from 'fast-check';
import { keyStreamAt } from '../src/cipher.js';
import { sieve, sievePlainly } from '../src/recovery/sieve.js';

test.each([
  ['cricket', undefined, '55d9:5675:6415'],
  ['136909719928', undefined, '03fc:0749:12ef'],
  ['0x1FE0748978', 9, '03fc:0749:12ef'],
  [136909719928n, 9, '03fc:0749:12ef'],
  ['55D9:5675:6415', 9, '55d9:5675:6415'],
  ['0x3fc:749:0x12ef', 8, '03fc:0749:12ef'],
])('the key %s', (key, cipher, expected) => {
  expect(formatAdxKey(parseAdxKey(key, cipher))).toBe(expected);
});

test('digits are a key string under cipher 8, and a subkey multiplies a code', () => {
  expect(parseAdxKey('12345', 8)).not.toEqual(parseAdxKey('12345', 9));
  expect(parseAdxKey('3', 9, 0x1234)).toEqual(parseAdxKey(3n * 0x1234edcdn, 9));
});

test.each([
  ['cricket', 9, 'wrong kind of key for cipher 9'],
  ['8000:1:1', 8, 'a part over 7fff'],
  ['18446744073709551616', 9, 'is not a key code'],
  ['', 8, 'the key is empty'],
])('the key "%s" is refused', (key, cipher, message) => {
  expect(() => parseAdxKey(key, cipher)).toThrow(message);
});

test('a block of zeros stays as it is, but uses up a step', () => {
  const blocks = new Uint8Array(54);
  blocks[2] = blocks[38] = 1;
  applyAdxCipher(blocks, 8, { start: 0x100, multiplier: 3, increment: 1 });
  expect([0, 18, 36].map((at) => (blocks[at] << 8) | blocks[at + 1])).toEqual([0x100, 0, 0x904]);
});

test('jumping ahead in the stream equals stepping', () => {
  const key = parseAdxKey('cricket');
  let value = key.start;
  for (let block = 0; block < 70_001; block++) value = (value * key.multiplier + key.increment) & 0x7fff;
  expect(keyStreamAt(key, 70_001)).toBe(value);
});

test('the sieve equals its twin', () => {
  const circles = fc.constantFrom(
    { size: 0x8000, arc: 0x2000 },
    { size: 0x2000, arc: 0x1000 },
    { size: 0x2000, arc: 1 },
  );
  const probes = fc.array(fc.tuple(fc.nat(0x7fff), fc.integer({ min: -3, max: 3 })), { minLength: 6, maxLength: 6 });
  fc.assert(
    fc.property(circles, probes, (circle, pairs) => {
      const list = pairs.map(([factor, arcs]) => ({ factor, target: arcs * circle.arc }));
      expect(sieve(list, circle).join()).toBe(sievePlainly(list, circle).join());
    }),
    { seed: 6, numRuns: 40 },
  );
});

test.each([
  ...['5281 4f09 4b25', '0x5281, 0x4F09, 0x4B25', '{0x5281,0x4f09,0x4b25}', ' 5281:4f09:4b25\n', '5281-4F09-4B25']
    .concat('start=0x5281 mult=0x4f09 add=0x4b25', '21121, 20233, 19237', '52 81 4F 09 4B 25')
    .map((text) => [text, 8, '5281:4f09:4b25']),
  ...['136909719928 ', '0000001FE0748978', '0x1FE0748978', '0000001F E0748978', '-a E0748978 -b 0000001F']
    .concat('136,909,719,928', '0x0000001FE0748978ULL', '00 00 00 1F E0 74 89 78')
    .map((text) => [text, 9, '03fc:0749:12ef']),
  [' cricket\r\n', 8, '55d9:5675:6415'],
])('%j is a key of cipher %i', (text, cipher, key) => {
  expect([cipherOfKey(text), formatAdxKey(parseAdxKey(text))]).toEqual([cipher, key]);
});

test.each(['0000001FE0748978', '12345', 'bad cab fee', 'facade'])('under cipher 8, %j is a key string', (text) => {
  expect(describeAdxKey(text, 8)).toContain(`the key string "${text}"`);
});

test('a reader is given every plausible reading', () => {
  const readings = (text, cipher) => adxKeyReadings(text, cipher).map(formatAdxKey);
  expect(readings('E0748978 0000001F', 9)).toContain('03fc:0749:12ef');
  expect(readings('1FE0748978', 9)).toContain('03fc:0749:12ef');
  expect(readings('52814f094b25', 8)).toContain('5281:4f09:4b25');
  expect(readings('cricket ', 8)).toHaveLength(2);
});
