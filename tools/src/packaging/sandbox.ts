import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { writeFiles } from '../host/write-files.js';
import { runProgram } from '../host/programs.js';
import { workspacePath } from '../host/workspace.js';
import { type Published, publishedPackages } from './published.js';

/** A package with its tarball and the paths in it. */
export interface Packed extends Published {
  tarball: string;
  files: string[];
}

// `npm run` puts the checkout's programs on PATH and its place in these variables; a user has neither.
const USER_ENVIRONMENT: NodeJS.ProcessEnv = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package_|lifecycle_|config_local_prefix)/.test(name)),
  ),
  PATH: (process.env.PATH ?? '')
    .split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
};

/** Runs a program as a user outside the checkout would, and returns what it prints. */
export function runAsUser(folder: string, program: string, ...args: string[]): string {
  return runProgram(program, args, { cwd: folder, env: USER_ENVIRONMENT }).toString();
}

/** A folder outside the checkout, with the packed tarballs and projects that install them. */
export class Sandbox {
  readonly folder = mkdtempSync(join(tmpdir(), 'crikit-packages-'));
  #packed: Packed[] | undefined;
  readonly #projects = new Map<string, string>();

  /** Every package, packed on first use from what is built. */
  get packed(): Packed[] {
    this.#packed ??= this.#pack();
    return this.#packed;
  }

  /** A project that has installed `specs`, made on first use. */
  project(name: string, specs: string[]): string {
    const known = this.#projects.get(name);
    if (known) return known;
    const folder = join(this.folder, name);
    writeFiles(folder, { 'package.json': JSON.stringify({ name, private: true, type: 'module' }) });
    runAsUser(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...specs);
    this.#projects.set(name, folder);
    return folder;
  }

  /** A project with every tarball. */
  withEverything(): string {
    return this.project(
      'everything',
      this.packed.map(({ tarball }) => tarball),
    );
  }

  /** A project with one package and only what that depends on. */
  withOnly(name: string): string {
    const needed = new Set([name]);
    const find = (wanted: string): Packed[] => this.packed.filter(({ manifest }) => manifest.name === wanted);
    for (const each of needed) {
      for (const dependency of Object.keys(find(each).at(0)?.manifest.dependencies ?? {})) needed.add(dependency);
    }
    return this.project(
      `only-${name.replace(/^.*\//, '')}`,
      [...needed].flatMap(find).map(({ tarball }) => tarball),
    );
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  #pack(): Packed[] {
    const destination = join(this.folder, 'tarballs');
    mkdirSync(destination);
    const args = ['pack', '--json', '-w', 'schemas', '-w', 'packages', '--pack-destination', destination];
    const results = JSON.parse(runAsUser(workspacePath(), 'npm', ...args)) as {
      name: string;
      filename: string;
      files: { path: string }[];
    }[];
    return publishedPackages().map((published) => {
      const result = results.find(({ name }) => name === published.manifest.name);
      if (!result) throw new Error(`npm did not pack ${published.manifest.name}`);
      return { ...published, tarball: join(destination, result.filename), files: result.files.map(({ path }) => path) };
    });
  }
}
