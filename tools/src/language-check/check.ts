import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pascalCase, withImports } from '../generator/ksy.js';
import { generateParsers, type Language } from '../generator/languages.js';
import { LIMITS } from '../generator/limits.js';
import { withoutNameClashes } from '../generator/name-clashes.js';
import { writeFiles } from '../host/write-files.js';
import { workspacePath } from '../host/workspace.js';
import { Reference } from './compare.js';
import { readDump } from './dump.js';
import { TOOLCHAINS } from './toolchains.js';

/** One language to check. */
export interface Job {
  language: Language;
  /** Whether to leave out our patches. */
  stock: boolean;
  runtime: string;
  /** Where to build. */
  folder: string;
  /** The paths of the files to read, by schema. */
  samples: Record<string, string[]>;
}

/** How one schema fared. */
export interface Outcome {
  id: string;
  compiles: boolean;
  /** None if it compiles and reads every file as ours does. */
  problems: string[];
}

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Builds a dumper. Returns a function that runs it on files of one of its schemas. */
async function buildDumper(job: Job, ids: string[], name: string): Promise<(id: string) => Buffer> {
  const { language, stock, runtime, samples } = job;
  const [folder, toolchain] = [join(job.folder, name), TOOLCHAINS[language]];
  writeFiles(folder, await generateParsers(language, { ids, stock }));
  for (const source of toolchain.sources) {
    cpSync(workspacePath('tools/src/language-check/dumpers', source), join(folder, source));
  }
  const schemas = withImports(ids).map((schema) =>
    language === 'csharp' && !stock ? withoutNameClashes(schema) : schema,
  );
  const [program, ...args] = toolchain.build({ folder, runtime, schemas });
  return (id) => {
    const all = [...args, id, pascalCase(id), ...samples[id]];
    const { status, signal, stdout, stderr } = spawnSync(program, all, { cwd: folder, maxBuffer: 2 ** 30 });
    if (status !== 0) throw new Error(`the dumper ended with ${String(signal ?? status)}\n${stderr.toString()}`.trim());
    return stdout;
  };
}

async function differences({ language, samples }: Job, id: string, dump: (id: string) => Buffer): Promise<string[]> {
  const reference = await Reference.of(id);
  const files = samples[id].map((path) => readFileSync(path));
  // Some files are damaged, and both must refuse them. Agreeing on those alone would show nothing.
  if (!files.some((file) => reference.accepts(file))) return ['there is no file that ours reads'];
  try {
    const dumped = readDump(dump(id));
    return files.flatMap((file, index) => {
      const next = dumped.next();
      const difference = next.done
        ? ': nothing was printed'
        : reference.firstDifference(file, next.value, LIMITS[language] ?? []);
      return difference === undefined ? [] : [`${basename(samples[id][index])} ${id}${difference}`];
    });
  } catch (error) {
    return [messageOf(error)];
  }
}

/** Compiles a language's parsers, runs them on the samples, and compares every field with ours. */
export async function checkLanguage(job: Job): Promise<Outcome[]> {
  const ids = Object.keys(job.samples);
  // One program for all is quickest. If it does not compile, one for each shows which schemas are at fault.
  const together = ids.length > 1 ? await buildDumper(job, ids, 'all').catch(() => undefined) : undefined;
  const outcomes: Outcome[] = [];
  for (const id of ids) {
    const dump = together ?? (await buildDumper(job, [id], id).catch(messageOf));
    const compiles = typeof dump !== 'string';
    outcomes.push({ id, compiles, problems: compiles ? await differences(job, id, dump) : [dump] });
  }
  return outcomes;
}
