import { compile } from './compiler.js';
import { debugDeclarations, withFieldDocs } from './debug-module.js';
import { declarations } from './declarations.js';
import { toEsm } from './esm.js';
import { type Ksy, pascalCase } from './ksy.js';
import { DROPPED_HELPERS, RUNTIME_DECLARATIONS, runtimeLicence, runtimeModule } from './runtime.js';
import { instanceTypes } from './value-types.js';

/** The JavaScript parsers of the given schemas, their declarations and the runtime, as text by relative path. */
export async function parserFiles(schemas: Ksy[]): Promise<Record<string, string>> {
  const files: Record<string, string> = {
    'runtime.js': runtimeModule(),
    'runtime.d.ts': RUNTIME_DECLARATIONS,
    'runtime.LICENSE': runtimeLicence(),
  };
  for (const schema of schemas) {
    const { id } = schema.meta;
    const name = pascalCase(id);
    const plain = (await compile('javascript', schema))[`${name}.js`];
    const debug = (await compile('javascript', schema, { debug: true }))[`${name}.js`];
    const csharp = (await compile('csharp', schema))[`${name}.cs`];
    const dropped = new RegExp(DROPPED_HELPERS).exec(plain);
    if (dropped) throw new Error(`${id}.ksy needs ${dropped[0]}, which is left out of the runtime`);
    files[`${id}.js`] = toEsm(plain, schema, './runtime.js');
    files[`${id}.d.ts`] = declarations(schema, instanceTypes(csharp));
    files[`debug/${id}.js`] = withFieldDocs(toEsm(debug, schema, '../runtime.js'), schema);
    files[`debug/${id}.d.ts`] = debugDeclarations(schema);
  }
  return files;
}
