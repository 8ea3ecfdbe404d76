// Builds @crikit/parsers from schemas/.
import { rmSync } from 'node:fs';
import { workspacePath } from '../host/workspace.js';
import { readSchema, schemaIds } from './ksy.js';
import { layoutModule } from './layout-module.js';
import { offsetModules } from './offset-modules.js';
import { parserFiles } from './parser-files.js';
import { writeFiles } from '../host/write-files.js';

const schemas = schemaIds().map(readSchema);
const files = { ...(await parserFiles(schemas)), ...offsetModules(schemas), ...layoutModule(readSchema('cri_sofdec')) };
const folder = workspacePath('packages/parsers/dist');
rmSync(folder, { recursive: true, force: true });
writeFiles(folder, files);
