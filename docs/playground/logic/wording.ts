import type { Finding, Hint } from 'crikit';
import type { Change } from '../protocol.js';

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
  'match-volume',
  'get-ffmpeg',
  'run-ffmpeg',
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
  const start = /^[a-z]+ /.test(text) ? capitalised(text) : text;
  return /[.?]$/.test(text) ? start : `${start}.`;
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

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export function describeChange({ sourceName, loop, volume }: Change): string {
  const parts = [
    sourceName && `from ${sourceName}`,
    loop !== undefined && (loop ? 'new loop' : 'no loop'),
    volume !== undefined && (volume === 'match' ? 'loudness matched' : `${volume > 0 ? '+' : ''}${volume} dB`),
  ];
  return parts.filter(Boolean).join(', ');
}

/** What a check comes to. Only if nothing at all needs looking at does it say so. */
export function summarise(findings: readonly Finding[]): string {
  const labelOf = ({ kind, severity }: Finding): string => (kind === 'note' ? severity : kind);
  const counts = ['problem', 'difference', 'warning'].flatMap((label) => {
    const count = findings.filter((finding) => labelOf(finding) === label).length;
    return count === 0
      ? []
      : `${count} ${label}${count > 1 ? 's' : ''}${label === 'difference' ? ' from the original' : ''}`;
  });
  return counts.length > 0 ? `Found ${new Intl.ListFormat('en').format(counts)}.` : 'No problems found.';
}
