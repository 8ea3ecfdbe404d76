import { writeSync } from 'node:fs';
import { CrikitError, printable, type ReportOptions } from '@crikit/core';
import { withIoErrors } from '@crikit/core/node';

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
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      // A pipe that another process made non-blocking is full for now.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

function writeOutput(text: string): void {
  withIoErrors('write', 'standard output', () => writeText(1, `${text}\n`));
}

/** Prints lines of results. Like all that is printed, they have their control characters escaped. */
export function printLines(lines: readonly string[]): void {
  if (lines.length > 0) writeOutput(lines.map(printable).join('\n'));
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

/** Prints an error. The command then ends with a status other than 0, whatever else succeeds. */
export function printError(message: string): void {
  printMessage(`error: ${message}`);
  process.exitCode = 1;
}

/** An error in words for the user. One that is not crikit's own is a bug, and says so. */
export function describeError(error: unknown): string {
  if (error instanceof CrikitError) return error.message;
  return `internal error, please report it: ${error instanceof Error ? `${error.name}: ${error.message}` : String(error)}`;
}

/** Options that print the library's warnings and notes about one file, each once. */
export function reportAbout(label: string): Required<ReportOptions> {
  const seen = new Set<string>();
  const print = (line: string): void => {
    if (!seen.has(line)) printMessage(line);
    seen.add(line);
  };
  return {
    onWarning: ({ message }) => print(`warning: ${label}: ${message}`),
    onNote: (note) => print(`note: ${label}: ${note}`),
  };
}

/** Runs the work on one file. If it fails, the error is printed with the file's name and the result is undefined. */
export async function attempt<T>(label: string, work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    const isNamed = error instanceof CrikitError && error.code === 'io';
    printError(isNamed ? error.message : `${label}: ${describeError(error)}`);
    return undefined;
  }
}

/** Rows as columns, with numbers to the right. */
export function table(rows: readonly (readonly (string | number)[])[]): string[] {
  const widths = rows[0].map((_cell, column) =>
    rows.reduce((most, row) => Math.max(most, String(row[column]).length), 0),
  );
  const isNumeric = rows[rows.length - 1].map((cell) => typeof cell === 'number');
  const pad = (cell: string | number, column: number): string =>
    isNumeric[column] ? String(cell).padStart(widths[column]) : String(cell).padEnd(widths[column]);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}
