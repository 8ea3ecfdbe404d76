import { type Json, type JsonObject, plural } from '@crikit/core';
import type { Command } from 'commander';
import { type Audio, detect, open } from 'crikit';
import { labelOf, openInput } from '../files/inputs.js';
import { attempt, describeError, printJson, printLines, printMessage } from '../terminal.js';

interface Description {
  json: JsonObject;
  lines: string[];
}

function describeAudio({ channels, sampleRate, sampleCount, loop, cipher }: Audio): Description {
  const time = (samples: number): string => `${(samples / sampleRate).toFixed(3)} s`;
  return {
    json: { channels, sampleRate, sampleCount, loop: loop && { start: loop.start, end: loop.end }, cipher },
    lines: [
      `${plural(channels, 'channel')}, ${sampleRate} Hz, ${plural(sampleCount, 'sample')} (${time(sampleCount)})`,
      loop ? `loop: ${loop.start} to ${loop.end} (${time(loop.start)} to ${time(loop.end)})` : 'loop: none',
      ...(cipher === null ? [] : [`encrypted: cipher ${cipher}`]),
    ],
  };
}

const toWords = (name: string): string => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
const factsOf = (object: JsonObject): [string, Json][] =>
  Object.entries(object).flatMap(([name, value]) =>
    value === undefined || value === null ? [] : [[toWords(name), value]],
  );

function show(value: Json): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return (value as Json[]).map(show).join(', ');
  return factsOf(value as JsonObject)
    .map(([name, inner]) => `${name} ${show(inner)}`)
    .join(', ');
}

function detailLines(details: JsonObject): string[] {
  return factsOf(details).flatMap(([name, value]) =>
    Array.isArray(value) && typeof value[0] === 'object'
      ? [`${name}:`, ...(value as Json[]).map((item) => `  ${show(item)}`)]
      : [`${name}: ${show(value)}${name === 'duration' ? ' s' : ''}`],
  );
}

async function describe(file: string): Promise<Description> {
  const { source, options } = await openInput(file);
  const format = await detect(source);
  const head = { file, format: format?.id };
  const title = `${labelOf(file)}: ${format?.label ?? ''}`;
  if (format?.kind === 'other')
    return { json: { ...head, supported: false }, lines: [`${title}, which crikit does not open`] };

  const opened = await open(source, options);
  const facts =
    opened.kind === 'audio'
      ? describeAudio(opened)
      : { json: { entryCount: opened.entries.length }, lines: [plural(opened.entries.length, 'entry', 'entries')] };
  if (opened.kind === 'container') for (const { damage } of opened.entries) if (damage) options.onWarning?.(damage);
  return {
    json: { ...head, ...facts.json, details: opened.details },
    lines: [title, ...[...facts.lines, ...detailLines(opened.details)].map((line) => `  ${line}`)],
  };
}

async function run(files: string[], { json }: { json?: boolean }): Promise<void> {
  const results: JsonObject[] = [];
  for (const file of files) {
    const description = await attempt(labelOf(file), () =>
      describe(file).catch((error: unknown) => {
        results.push({ file, format: null, error: describeError(error) });
        throw error;
      }),
    );
    if (description) results.push(description.json);
    if (description && !json) printLines(description.lines);
  }
  if (json) printJson(results);
  const failed = results.filter(({ error }) => error !== undefined).length;
  if (failed > 0 && files.length > 1) printMessage(`read ${plural(files.length - failed, 'file')}, ${failed} failed`);
}

export function addInfoCommand(program: Command): void {
  program
    .command('info')
    .summary('say what files are')
    .description(
      'Say what each file is: its format, and its channels, rate, length and loop, or its entries. No key is needed.',
    )
    .argument('<file...>', 'files of any format')
    .option('--json', 'print an array with an object for each file')
    .action(run);
}
