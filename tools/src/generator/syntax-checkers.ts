import { spawnSync } from 'node:child_process';
import { hasProgram, runProgram } from '../host/programs.js';
import type { Language } from './languages.js';

/** How one language's files are checked. */
export interface SyntaxChecker {
  program: string;
  /** The extension of the files that it is given. */
  extension: string;
  /** The arguments of each run that it takes to check the files. */
  runs(files: string[]): string[][];
  /** What it needs besides the program, and whether that is there. */
  needs?: { name: string; isPresent(): boolean };
  /** Whether CI goes without it. */
  optional?: boolean;
}

const together =
  (...flags: string[]) =>
  (files: string[]): string[][] => [[...flags, ...files]];
const oneByOne =
  (...flags: string[]) =>
  (files: string[]): string[][] =>
    files.map((file) => [...flags, file]);

// `use` runs while Perl compiles, so the runtime is declared as loaded.
const LOAD_PERL = '$INC{"IO/KaitaiStruct.pm"} = 1; $IO::KaitaiStruct::VERSION = 0.011; require "./$_" for @ARGV';
// Importing a module parses it and links its imports.
const LOAD_JAVASCRIPT = 'for (const file of process.argv.slice(1)) await import(`./${file}`)';
const JAVAC_PARSE_ONLY = ['-proc:none', '-XDshould-stop.ifError=PARSE', '-XDshould-stop.ifNoError=PARSE'];

const CPP_RUNTIME = {
  name: 'the Kaitai runtime on CPLUS_INCLUDE_PATH',
  isPresent: (): boolean =>
    spawnSync('g++', ['-M', '-x', 'c++', '-'], { input: '#include <kaitai/kaitaistruct.h>\n' }).status === 0,
};

/** The checker of each language. */
export const SYNTAX_CHECKERS: Record<Language, SyntaxChecker> = {
  python: { program: 'python3', extension: '.py', runs: together('-m', 'py_compile') },
  java: { program: 'javac', extension: '.java', runs: together(...JAVAC_PARSE_ONLY) },
  csharp: { program: 'mcs', extension: '.cs', runs: together('--parse') },
  cpp: { program: 'g++', extension: '.cpp', runs: together('-fsyntax-only'), needs: CPP_RUNTIME, optional: true },
  go: { program: 'gofmt', extension: '.go', runs: together('-e') },
  rust: { program: 'rustfmt', extension: '.rs', runs: together('--edition', '2021', '--emit', 'stdout') },
  ruby: { program: 'ruby', extension: '.rb', runs: oneByOne('-c') },
  php: { program: 'php', extension: '.php', runs: oneByOne('-l') },
  perl: { program: 'perl', extension: '.pm', runs: together('-I.', '-e', LOAD_PERL) },
  lua: { program: 'luac5.4', extension: '.lua', runs: oneByOne('-p') },
  nim: { program: 'nimpretty', extension: '.nim', runs: oneByOne('--out:formatted') },
  javascript: { program: 'node', extension: '.js', runs: together('--input-type=module', '-e', LOAD_JAVASCRIPT) },
};

/** What a checker lacks on this machine, if anything. */
export function missingFor({ program, needs }: SyntaxChecker): string | undefined {
  if (!hasProgram(program)) return program;
  return needs && !needs.isPresent() ? needs.name : undefined;
}

/** Throws, with the tool's messages, unless the files in a folder are well formed. Returns how many it checked. */
export function checkSyntax(checker: SyntaxChecker, folder: string, names: string[]): number {
  const files = names.filter((name) => name.endsWith(checker.extension));
  if (files.length === 0) throw new Error(`There are no ${checker.extension} files to check`);
  for (const args of checker.runs(files)) runProgram(checker.program, args, { cwd: folder });
  return files.length;
}
