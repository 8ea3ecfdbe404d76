/** A benchmark's result: a heading row and then the figures. */
export type Table = string[][];

/** A figure's target, and whether it was met. */
export const atMost = (value: number, limit: number, unit = ''): string =>
  `≤ ${limit}${unit}${value <= limit ? '' : ', **missed**'}`;
export const atLeast = (value: number, limit: number, unit = ''): string =>
  `≥ ${limit}${unit}${value >= limit ? '' : ', **missed**'}`;

export const inSeconds = (value: number): string => `${value.toFixed(2)} s`;
export const inMegabytes = (value: number): string => `${value.toFixed(0)} MB`;
export const signed = (value: number): string => `${value < 0 ? '' : '+'}${value.toFixed(2)}`;
export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

export function toMarkdown([heading, ...rows]: Table): string {
  const widths = heading.map((_cell, column) => Math.max(3, ...[heading, ...rows].map((row) => row[column].length)));
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |\n`;
  return [heading, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('');
}

/** Targets are for whoever runs a benchmark. Its readers get the results. */
export const withoutTargets = (table: Table): Table =>
  table
    .filter(([label]) => label !== 'Target')
    .map((row) => row.filter((_cell, column) => !table[0][column].includes('Target')));
