import { plural } from '@crikit/core';
import type { Finding } from 'crikit';
import { messageOf } from './hints.js';

const wordFor = ({ kind, severity }: Finding): string => (kind === 'difference' ? kind : severity);

export const isPassed = (findings: readonly Finding[]): boolean =>
  findings.every(({ severity }) => severity !== 'error');

/** A verdict on a file, and each finding below it. */
export function findingLines(label: string, findings: readonly Finding[], afterLabel = ''): string[] {
  const counts = ['error', 'difference', 'warning'].flatMap((word) => {
    const count = findings.filter((finding) => wordFor(finding) === word).length;
    return count > 0 ? [plural(count, word)] : [];
  });
  return [
    `${label}${afterLabel}: ${[...(isPassed(findings) ? ['OK'] : []), ...counts].join(', ')}`,
    ...findings.map((finding) => `  ${[wordFor(finding), ...finding.path, messageOf(finding)].join(': ')}`),
  ];
}

export function findingToJson(finding: Finding): object {
  const { kind, severity, rule, path, indexes } = finding;
  return { kind, severity, rule, path, indexes, message: messageOf(finding) };
}
