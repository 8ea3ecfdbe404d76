import { cpSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { camelCase, type Ksy, pascalCase } from '../generator/ksy.js';
import type { Language } from '../generator/languages.js';
import { writeFiles } from '../host/write-files.js';
import { runProgram } from '../host/programs.js';
import { cppGlue, fieldTable, goRoots, nimGlue, rustGlue } from './glue.js';

/** What a dumper is built from. */
export interface Build {
  /** Holds the parsers and the dumper's source. Everything runs there. */
  folder: string;
  runtime: string;
  schemas: Ksy[];
}

/** How to dump files with one language's parsers. */
export interface Toolchain {
  /** Its files in dumpers/. */
  sources: string[];
  /** Throws if the parsers do not compile. Returns the command, which takes a schema's id, its class and files. */
  build(build: Build): string[];
}

const asItIs = (id: string): string => id;

const filesIn = (folder: string, extension: string): string[] =>
  readdirSync(folder)
    .filter((name) => name.endsWith(extension))
    .map((name) => join(folder, name));

function run({ folder }: Build, [program, ...args]: string[], env: NodeJS.ProcessEnv = {}): void {
  runProgram(program, args, { cwd: folder, env: { ...process.env, ...env } });
}

function writeFieldTable({ folder, schemas }: Build, separator: string, fieldName: (id: string) => string): void {
  writeFiles(folder, { 'fields.txt': fieldTable(schemas, separator, fieldName) });
}

/** A language without a compiler. Loading each parser stands for compiling it. */
function interpreted(
  source: string,
  [separator, fieldName]: [separator: string, fieldName: (id: string) => string],
  interpreter: (runtime: string) => string[],
): Toolchain {
  function build(job: Build): string[] {
    writeFieldTable(job, separator, fieldName);
    const command = [...interpreter(job.runtime), source];
    for (const { meta } of job.schemas) run(job, [...command, meta.id, pascalCase(meta.id)]);
    return command;
  }
  return { sources: [source], build };
}

function buildJava(job: Build): string[] {
  writeFieldTable(job, '$', camelCase);
  const runtime = join(job.runtime, 'src/main/java');
  run(job, ['javac', '-encoding', 'UTF-8', '-d', 'classes', '-sourcepath', runtime, ...filesIn(job.folder, '.java')]);
  return ['java', '-cp', 'classes', 'Dump'];
}

function buildCsharp(job: Build): string[] {
  writeFieldTable(job, '+', pascalCase);
  run(job, ['mcs', '-warn:0', '-out:dump.exe', ...filesIn(job.runtime, '.cs'), ...filesIn(job.folder, '.cs')]);
  return ['mono', 'dump.exe'];
}

function buildCpp(job: Build): string[] {
  // One unit compiles several times faster than one for each schema.
  const parsers = job.schemas.map(({ meta }) => `#include "${meta.id}.cpp"\n`).join('');
  writeFiles(job.folder, { 'glue.h': parsers + cppGlue(job.schemas) });
  const runtime = [`-I${job.runtime}`, '-DKS_STR_ENCODING_ICONV', join(job.runtime, 'kaitai/kaitaistream.cpp')];
  run(job, ['g++', '-std=c++17', '-w', '-o', 'dump', 'dump.cpp', ...runtime]);
  return ['./dump'];
}

/** GOPATH mode needs no network, and no newer Go than the runtime's code does. It finds x/text on the user's GOPATH. */
function buildGo(job: Build): string[] {
  writeFieldTable(job, '_', pascalCase);
  writeFiles(job.folder, { 'roots.go': goRoots(job.schemas) });
  for (const { meta } of job.schemas) {
    cpSync(join(job.folder, `${meta.id}_parser.go`), join(job.folder, 'src/crikit', `${meta.id}_parser.go`));
  }
  cpSync(job.runtime, join(job.folder, 'src/github.com/kaitai-io/kaitai_struct_go_runtime'), { recursive: true });
  const GOPATH = [job.folder, runProgram('go', ['env', 'GOPATH']).toString().trim()].join(delimiter);
  run(job, ['go', 'build', '-gcflags=crikit=-e', '-o', 'dump', 'dump.go', 'roots.go'], { GOPATH, GO111MODULE: 'off' });
  return ['./dump'];
}

function buildRust(job: Build): string[] {
  const manifest = [
    '[package]\nname = "dump"\nversion = "0.0.0"\nedition = "2021"',
    '[[bin]]\nname = "dump"\npath = "dump.rs"',
    `[dependencies]\nkaitai = { path = ${JSON.stringify(job.runtime)} }`,
    '[profile.dev]\ndebug = false\n',
  ];
  writeFiles(job.folder, { 'Cargo.toml': manifest.join('\n'), 'glue.rs': rustGlue(job.schemas) });
  // The builds of one run share the compiled runtime.
  const target = join(dirname(job.folder), 'target');
  run(job, ['cargo', 'build', '--quiet', '--message-format=short', '--target-dir', target]);
  return [join(target, 'debug/dump')];
}

function buildNim(job: Build): string[] {
  writeFiles(job.folder, { 'glue.nim': nimGlue(job.schemas) });
  const flags = ['--hints:off', '--warnings:off', '--opt:speed', '--stackTrace:off', '--nimcache:cache'];
  run(job, ['nim', 'compile', ...flags, `--path:${job.runtime}`, 'dump.nim']);
  return ['./dump'];
}

/** The toolchain of each language. */
export const TOOLCHAINS: Record<Language, Toolchain> = {
  python: interpreted('dump.py', ['.', asItIs], (runtime) => ['env', `PYTHONPATH=${runtime}`, 'python3', '-B']),
  java: { sources: ['Dump.java'], build: buildJava },
  csharp: { sources: ['Dump.cs'], build: buildCsharp },
  cpp: { sources: ['dump.cpp', 'put.h'], build: buildCpp },
  go: { sources: ['dump.go'], build: buildGo },
  rust: { sources: ['dump.rs'], build: buildRust },
  ruby: interpreted('dump.rb', ['::', asItIs], (runtime) => ['ruby', '-I.', `-I${runtime}/lib`]),
  php: interpreted('dump.php', ['\\', camelCase], (runtime) => ['php', '-d', `include_path=${runtime}/lib`]),
  perl: interpreted('dump.pl', ['::', asItIs], (runtime) => ['perl', '-I.', `-I${runtime}/lib`]),
  lua: interpreted('dump.lua', ['.', asItIs], (runtime) => ['env', `LUA_PATH=./?.lua;${runtime}/?.lua`, 'lua5.4']),
  nim: {
    sources: ['dump.nim'],
    build: buildNim,
  },
  javascript: interpreted('dump.mjs', ['.', camelCase], (runtime) => ['env', `NODE_PATH=${dirname(runtime)}`, 'node']),
};

/** Where a language's runtime is, given a folder of the official repositories. JavaScript's is our own dependency. */
export function runtimeOf(language: Language, runtimes: string): string {
  if (language === 'javascript') return dirname(createRequire(import.meta.url).resolve('kaitai-struct/package.json'));
  return join(runtimes, `kaitai_struct_${language === 'cpp' ? 'cpp_stl' : language}_runtime`);
}
