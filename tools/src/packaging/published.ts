import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { workspacePath } from '../host/workspace.js';

/** The fields of a package.json that the checks read. */
export interface Manifest {
  name: string;
  version: string;
  sideEffects?: boolean;
  exports?: Record<string, string | { types: string }>;
  dependencies?: Record<string, string>;
}

/** A package that a release would publish. */
export interface Published {
  folder: string;
  manifest: Manifest;
}

/** Reads the package.json of a folder. */
export function readManifest(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
}

/** The schemas and everything in packages/. */
export function publishedPackages(): Published[] {
  const folders = readdirSync(workspacePath('packages')).map((name) => workspacePath('packages', name));
  return [workspacePath('schemas'), ...folders]
    .filter((folder) => existsSync(join(folder, 'package.json')))
    .map((folder) => ({ folder, manifest: readManifest(folder) }));
}
