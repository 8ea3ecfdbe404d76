// Keys are published in many spellings, and some text can be read in several ways. A reader tries every reading, since
// the file shows which is right. A writer has nothing to test against, and takes the first that suits its cipher.
import { A_STRING, checkArgument } from './arguments.js';

/** One way to read the text of a key. */
export type KeyReading =
  | { readonly kind: 'triple'; readonly parts: readonly number[] }
  | { readonly kind: 'code'; readonly code: bigint }
  | { readonly kind: 'string'; readonly text: string };

/** What lists of keys put around their numbers: brackets, quotes, names such as `mult=`, and C's suffixes. */
const DECORATION = /[{}[\]()"']|\b(?:start|mult|add|inc|key(?:code)?)[a-z]*\s*[=:]|(?<=[\da-f]{4})u?ll?\b/gi;
const SEPARATOR = /[\s,:;-]+/;
/** The two halves as older HCA tools take them: `-a` or `key1` is the low one. */
const NAMED_HALF = /(?:-([ab])|\bkey([12]))[\s=:]*(?:0x)?([\da-f]{8})\b/gi;

const isHex = (word: string, digits: string): boolean => new RegExp(`^(?:0x)?[\\da-f]${digits}$`, 'i').test(word);
const digitsOf = (word: string): string => word.replace(/^0x/i, '');
const hexCode = (...words: string[]): KeyReading => ({
  kind: 'code',
  code: BigInt(`0x${words.map(digitsOf).join('')}`),
});
const triple = (words: readonly string[], radix = 16): KeyReading => ({
  kind: 'triple',
  parts: words.map((word) => parseInt(word, radix)),
});
const hexTriple = (digits: string): KeyReading => triple(digits.match(/.{4}/g) ?? []);

/** Readings that are plainly meant, and ones that only a file could confirm. */
interface Readings {
  plain?: KeyReading[];
  possible?: KeyReading[];
}

function readOneWord(word: string): Readings {
  const decimal: KeyReading[] = /^\d+$/.test(word) ? [{ kind: 'code', code: BigInt(word) }] : [];
  if (/^0x[\da-f]+$/i.test(word)) return { plain: [hexCode(word)] };
  if (!isHex(word, '{5,16}')) return { plain: decimal };
  // Nobody pads a decimal number with zeros.
  if (word.length === 16 && (decimal.length === 0 || word.startsWith('0')))
    return { plain: [hexCode(word), ...decimal] };
  return { plain: decimal, possible: [hexCode(word), ...(word.length === 12 ? [hexTriple(word)] : [])] };
}

function readThreeWords(words: string[], text: string): Readings {
  if (words.every((word) => /^\d{5}$/.test(word))) return { plain: [triple(words, 10)] };
  if (!words.every((word) => isHex(word, '{1,4}'))) return {};
  // Three short words such as "bad cab fee" may as well be a key string.
  const isPlain = text.split(':').length === 3 || words.every((word) => word.length >= 4 || /^0x/i.test(word));
  return isPlain ? { plain: [triple(words)] } : { possible: [triple(words)] };
}

function readNumbers(text: string): Readings {
  const halves = new Map([...text.matchAll(NAMED_HALF)].map((half) => [/[a1]/i.test(half[1] || half[2]), half[3]]));
  const [low, high] = [halves.get(true), halves.get(false)];
  if (low && high) return { plain: [hexCode(high, low), hexCode(low, high)] };
  if (/^\d{1,3}(?:,\d{3}){3,}$/.test(text)) return readOneWord(text.replaceAll(',', ''));

  const words = text.replace(DECORATION, ' ').split(SEPARATOR).filter(Boolean);
  const allHave = (digits: number): boolean => words.every((word) => isHex(word, `{${digits}}`));
  if (words.length === 1 && !text.includes('-')) return readOneWord(words[0]);
  if (words.length === 2 && allHave(8)) return { plain: [hexCode(...words), hexCode(...words.toReversed())] };
  if (words.length === 3) return readThreeWords(words, text);
  if (words.length === 6 && allHave(2)) return { plain: [hexTriple(words.map(digitsOf).join(''))] };
  if ((words.length === 8 && allHave(2)) || (words.length === 4 && allHave(4))) return { plain: [hexCode(...words)] };
  return {};
}

/** Every plausible reading of a key, the plainest first. Empty only if the text is blank. */
export function keyReadings(text: string): KeyReading[] {
  checkArgument('key', text, A_STRING);
  const trimmed = text.trim();
  if (trimmed === '') return [];
  const { plain = [], possible = [] } = readNumbers(trimmed);
  const strings = [...new Set([trimmed, text])].map((one): KeyReading => ({ kind: 'string', text: one }));
  return [...plain, ...strings, ...possible];
}

/** The valid 64-bit codes that a key can be read as, the plainest first. */
export function keyCodesOf(key: string | bigint): bigint[] {
  const codes =
    typeof key === 'bigint' ? [key] : keyReadings(key).flatMap((one) => (one.kind === 'code' ? one.code : []));
  return codes.filter((code) => code >= 1n && code < 1n << 64n);
}

/** A reading in words, as in `the code 4660 (0x1234)`. */
export function describeReading(reading: KeyReading): string {
  if (reading.kind === 'string') return `the key string "${reading.text}"`;
  if (reading.kind === 'code') return `the code ${reading.code} (0x${reading.code.toString(16).toUpperCase()})`;
  return 'three numbers';
}
