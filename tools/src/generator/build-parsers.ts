// Builds @crikit/parsers from schemas/.
import { rmSync } from 'node:fs';
import { workspacePath } from '../workspace.js';
import { readSchema, schemaIds } from './ksy.js';
<<<<<<< 5dc4994
import { offsetModules } from './offset-modules.js';
import { parserFiles } from './parser-files.js';
import { writeFiles } from './write-files.js';

const schemas = schemaIds().map(readSchema);
const files = { ...(await parserFiles(schemas)), ...offsetModules(schemas) };
=======
import { layoutModule } from './layout-module.js';
import { parserFiles } from './parser-files.js';
import { writeFiles } from './write-files.js';

/** The schemas whose writers take their offsets from `@crikit/parsers/layout/`. */
const WITH_LAYOUT = ['cri_sofdec'];

const files = await parserFiles(schemaIds().map(readSchema));
for (const id of WITH_LAYOUT) {
  const { source, declarations } = layoutModule(readSchema(id));
  files[`layout/${id}.js`] = source;
  files[`layout/${id}.d.ts`] = declarations;
}
>>>>>>> a9ba881
const folder = workspacePath('packages/parsers/dist');
rmSync(folder, { recursive: true, force: true });
writeFiles(folder, files);
