import type { ByteSource } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import { cellsFor, readBank } from './csb-bank.js';
import type { CsbOptions } from './csb-streams.js';

/** What a bank says of its sounds that is no longer so. */
export async function checkCsb(source: ByteSource, options: CsbOptions): Promise<Breach[]> {
  const breaches: Breach[] = [];
  for (const [index, { entry, rows }] of (
    await readBank(source, { ...options, onWarning: undefined })
  ).sounds.entries()) {
    const row = rows.at(0);
    for (const [column, wanted] of Object.entries((row && entry.source && (await cellsFor(row, entry.source))) ?? {})) {
      if (row?.integer(column) === wanted) continue;
      const fault = `the row of entry ${index} (${entry.name ?? ''}) is stale: ${column} is ${row?.integer(column) ?? 0}, where the sound calls for ${wanted}`;
      const remedy = 'Extract the sound, and replace it in the original bank with crikit.';
      breaches.push({
        rule: null,
        severity: 'warning',
        fault,
        effect: 'the game may play it wrongly or cut it short',
        remedy,
      });
    }
  }
  return breaches;
}
