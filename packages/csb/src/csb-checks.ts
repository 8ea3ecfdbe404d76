import type { ByteSource } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import { cellsFor, readBank } from './csb-bank.js';
import type { CsbOptions } from './csb-streams.js';

/** What a bank says of its sounds that is no longer so. */
export async function checkCsb(source: ByteSource, options: CsbOptions): Promise<Breach[]> {
  const breaches: Breach[] = [];
  const remedy = 'Extract the sound, and replace it in the original bank with crikit.';
  const { sounds } = await readBank(source, { ...options, onWarning: undefined });
  for (const [index, { entry, rows }] of sounds.entries()) {
    const [row, label] = [rows.at(0), `entry ${index} (${entry.name ?? ''})`];
    if (!row || !entry.source || entry.damage || entry.foreignCodec) continue;
    const cells = await cellsFor(row, entry.source);
    if (!cells)
      breaches.push({
        rule: null,
        severity: 'error',
        fault: `${label} is no AAX`,
        effect: 'the game cannot play it',
        remedy,
      });
    for (const [column, wanted] of Object.entries(cells ?? {})) {
      if (row.integer(column) === wanted) continue;
      const fault = `the row of ${label} is stale: ${column} is ${row.integer(column) ?? 0}, where the sound calls for ${wanted}`;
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
