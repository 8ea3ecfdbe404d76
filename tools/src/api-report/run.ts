// Compares the public API with the reports in api/. With --write, updates them.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { writeFiles } from '../host/write-files.js';
import { workspacePath } from '../host/workspace.js';
import { currentReports } from './reports.js';

const { values } = parseArgs({ options: { write: { type: 'boolean' } } });
const folder = workspacePath('api');
const { reports: current, missing } = currentReports();
for (const line of missing) console.log(`FAIL  ${line}`);

/** The declarations, or commands, that only the first text has. */
function onlyIn(text: string, other: string, mark: string): string[] {
  const known = new Set(other.trim().split('\n\n'));
  const blocks = text.trim().split('\n\n');
  return blocks.filter((block) => !known.has(block)).map((block) => block.replace(/^/gm, `${mark} `));
}

function compare(name: string): boolean {
  const recorded = existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : '';
  const actual = name in current ? current[name] : '';
  if (recorded === actual) return true;
  console.log([`FAIL  api/${name}`, ...onlyIn(recorded, actual, '-'), ...onlyIn(actual, recorded, '+')].join('\n'));
  return false;
}

if (values.write) {
  rmSync(folder, { recursive: true, force: true });
  writeFiles(folder, current);
  console.log(`Wrote ${Object.keys(current).length} reports to api/`);
} else {
  const names = [...new Set([...Object.keys(current), ...(existsSync(folder) ? readdirSync(folder) : [])])];
  const failed = names.filter((name) => !compare(name)).length;
  if (failed > 0) console.log('If the change is meant, run: npm run api -- --write');
  console.log(`api: ${names.length - failed} passed, ${failed} failed`);
  process.exitCode = failed + missing.length > 0 ? 1 : 0;
}
