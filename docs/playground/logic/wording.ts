import type { Hint } from 'crikit';

const SIZE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** The hints that the page has a control for, or that need none. The others are left unsaid. */
const FOLLOWABLE: readonly Hint['code'][] = [
  'give-key',
  'check-key',
  'give-subkey',
  'pool-keys',
  'give-loop',
  'drop-loop',
  'convert',
];

export function formatSize(bytes: number): string {
  let [value, unit] = [bytes, 0];
  for (; value >= 999.5 && unit < SIZE_UNITS.length - 1; unit++) value /= 1000;
  return `${value.toFixed(unit > 0 && value < 99.95 ? 1 : 0)} ${SIZE_UNITS[unit]}`;
}

/** A time as `1:02.50`. */
export function formatTime(seconds: number): string {
  const hundredths = Math.round(seconds * 100);
  return `${Math.floor(hundredths / 6000)}:${((hundredths % 6000) / 100).toFixed(2).padStart(5, '0')}`;
}

export const formatHex = (value: number, digits: number): string =>
  value.toString(16).toUpperCase().padStart(digits, '0');

/** A library's message as a sentence. */
export function toSentence(text: string): string {
  // A message that starts with a file name keeps its case.
  const capitalised = /^[a-z]+ /.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
  return /[.?]$/.test(text) ? capitalised : `${capitalised}.`;
}

/** An error's or a finding's message, with its hint only if that can be followed here. */
export function worded({ message, summary, advice }: { message: string; summary?: string; advice?: Hint }): string {
  return toSentence(advice && !FOLLOWABLE.includes(advice.code) ? (summary ?? message) : message);
}

/** What went wrong, for a person. */
export function explain(error: unknown): string {
  if (!(error instanceof Error)) return toSentence(String(error));
  if (error.name === 'NotReadableError' || error.name === 'NotFoundError')
    return 'The browser cannot read the file. It may have moved or changed since it was opened, or be too large to hold.';
  return worded(error);
}

/** A property's name as a label: `blockBytes` gives `Block bytes`. */
export function toLabel(property: string): string {
  const words = property.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export const baseName = (name: string): string => name.slice(name.lastIndexOf('/') + 1);
export const stemOf = (name: string): string => name.replace(/(?<=.)\.[a-z\d]{1,8}$/i, '');
