// Builds @crikit/parsers from schemas/.
import { rmSync } from 'node:fs';
import { workspacePath } from '../workspace.js';
import { readSchema, schemaIds } from './ksy.js';
import { parserFiles } from './parser-files.js';
import { writeFiles } from './write-files.js';

const files = await parserFiles(schemaIds().map(readSchema));
const folder = workspacePath('packages/parsers/dist');
rmSync(folder, { recursive: true, force: true });
writeFiles(folder, files);
