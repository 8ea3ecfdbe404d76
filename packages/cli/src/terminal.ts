import { writeSync } from 'node:fs';
import { CrikitError, plural, printable, type ReportOptions } from '@crikit/core';
import { withIoErrors } from '@crikit/core/node';
import type { FormatInfo } from 'crikit';
import { messageOf, withHint } from './hints.js';
import { UsageError } from './options/common.js';

/** What a shell reports for a command whose reader has gone. */
const BROKEN_PIPE_STATUS = 141;

let beforeMessage: (() => void) | undefined;

/**
 * Writes to standard output (1) or error (2). Node's streams cost a quarter of a short run to load, so they are used
 * only on Windows, whose console needs them for anything but ASCII.
 */
function writeText(descriptor: 1 | 2, text: string): void {
  if (process.platform === 'win32') return void (descriptor === 1 ? process.stdout : process.stderr).write(text);
  for (let bytes = Buffer.from(text); bytes.length > 0;) {
    try {
      bytes = bytes.subarray(writeSync(descriptor, bytes));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // The reader has seen enough, as `head` does. The work and its status go on.
      if (code === 'EPIPE') return;
      if (code !== 'EAGAIN') throw error;
      // A pipe that another process made non-blocking is full for now.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

function writeOutput(text: string): void {
  withIoErrors('write', 'standard output', () => writeText(1, `${text}\n`));
}

/** A long list is printed as it is made, so that it is never in memory as text. */
const LINES_AT_ONCE = 1024;

/** Prints lines of results. Like all that is printed, they have their control characters escaped. */
export function printLines(lines: Iterable<string>): void {
  const waiting: string[] = [];
  for (const line of lines)
    if (waiting.push(printable(line)) === LINES_AT_ONCE) writeOutput(waiting.splice(0).join('\n'));
  if (waiting.length > 0) writeOutput(waiting.join('\n'));
}

/** Prints a result as JSON. */
export function printJson(value: unknown): void {
  // JSON escapes only the lowest control characters, and terminals obey others too.
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeOutput(JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escape));
}

/** Sets what must happen before a message is printed, such as clearing a progress bar. */
export function onBeforeMessage(action: (() => void) | undefined): void {
  beforeMessage = action;
}

/** Prints a message that is not a result. */
export function printMessage(message: string): void {
  beforeMessage?.();
  try {
    writeText(2, `${printable(message)}\n`);
  } catch {
    // With nowhere left to complain to, the work itself can still finish.
  }
}

/** An error in words for the user. One that is not crikit's own is a bug, and says so. */
export function describeError(error: unknown): string {
  if (error instanceof CrikitError) return messageOf(error);
  return `internal error, please report it: ${error instanceof Error ? `${error.name}: ${error.message}` : String(error)}`;
}

function statusFor(error: unknown): number {
  if (!(error instanceof CrikitError)) return 1;
  if ((error.cause as NodeJS.ErrnoException | undefined)?.code === 'EPIPE') return BROKEN_PIPE_STATUS;
  const { code } = error.advice ?? {};
  return error instanceof UsageError || code === 'unused-option' || code === 'loop-units' ? 2 : 1;
}

/** Prints an error, after the name of its file. The command then ends with a status other than 0. */
export function fail(error: unknown, label?: string): void {
  const status = statusFor(error);
  const isNamed =
    label === undefined ||
    error instanceof UsageError ||
    (error instanceof CrikitError && error.code === 'io' && error.message.includes(label));
  if (status !== BROKEN_PIPE_STATUS) printMessage(`error: ${isNamed ? '' : `${label}: `}${describeError(error)}`);
  process.exitCode = Math.max(Number(process.exitCode ?? 0), status);
}

/** Names a file that is passed over. */
export function printSkipped(label: string, format: FormatInfo | null): void {
  printMessage(`skipped: ${label} (${format?.label ?? 'unknown format'})`);
}

export const labelOfMany = (first: string, count: number): string =>
  count > 1 ? `${first} and ${plural(count - 1, 'other')}` : first;

/** Options that print the library's warnings and notes about one file, each once. */
export function reportAbout(label: string): Required<ReportOptions> {
  const seen = new Set<string>();
  const print = (line: string): void => {
    if (!seen.has(line)) printMessage(line);
    seen.add(line);
  };
  return {
    onWarning: (warning) => print(`warning: ${label}: ${messageOf(warning)}`),
    onNote: (note, hint) => print(`note: ${label}: ${withHint(note, hint)}`),
  };
}

/** Runs the work on one file. If it fails, the error is printed with the file's name and the result is undefined. */
export async function attempt<T>(label: string, work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    fail(error, label);
    return undefined;
  }
}

/** Rows as columns under a heading, with numbers to the right. A column with nothing in it is left out. */
export function* table(heading: readonly string[], rows: readonly (readonly (string | number)[])[]): Generator<string> {
  const columns = [...heading.keys()].filter((column) => rows.some((row) => row[column] !== ''));
  const all = [heading, ...rows];
  const pads = columns.map((column) => {
    const width = all.reduce((most, row) => Math.max(most, String(row[column]).length), 0);
    const isNumeric = rows.some((row) => typeof row[column] === 'number');
    return (cell: string): string => (isNumeric ? cell.padStart(width) : cell.padEnd(width));
  });
  for (const row of all) {
    let line = '';
    for (let at = 0; at < columns.length; at++) line += (at > 0 ? '  ' : '') + pads[at](String(row[columns[at]]));
    yield line.trimEnd();
  }
}
