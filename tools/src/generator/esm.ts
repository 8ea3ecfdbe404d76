import { bitWidth, type Ksy, type KsyField, pascalCase } from './ksy.js';

const VALIDATION = /new KaitaiStream\.(Validation\w+)\((.*), ([\w.]+), "(\/[^"]*)"\);/g;

/** The compiler passes a failed check's place in the schema, which the runtime then drops. Keep the field's name. */
function nameFailedFields(code: string, schema: Ksy): string {
  return code.replace(VALIDATION, (_match, kind: string, values: string, stream: string, path: string) => {
    const steps = path.split('/').slice(1);
    const field = steps.reduce<unknown>((node, step) => (node as Record<string, unknown>)[step], schema) as KsyField;
    const name = field.id ?? steps[steps.length - 1];
    const size = Math.ceil((bitWidth(field) ?? 0) / 8);
    return `new FieldError(new KaitaiStream.${kind}(${values}), ${stream}, "${name}", ${size});`;
  });
}

/** Turns the compiler's UMD output for a schema into an ES module. */
export function toEsm(umd: string, schema: Ksy, runtimePath: string): string {
  const name = pascalCase(schema.meta.id);
  const start = umd.indexOf(`var ${name} = (function() {`);
  const end = umd.lastIndexOf(`${name}_.${name} = ${name};`);
  if (start < 0 || end < 0) throw new Error(`The compiler's output for ${schema.meta.id} has an unexpected shape`);

  let body = nameFailedFields(umd.slice(start, end), schema);
  const imports = [`import { FieldError, KaitaiStream } from '${runtimePath}';`];
  for (const id of schema.meta.imports ?? []) {
    const imported = pascalCase(id);
    imports.push(`import { ${imported} } from './${id}.js';`);
    body = body.replaceAll(`${imported}_.${imported}`, imported);
  }
  return [`// Generated from ${schema.meta.id}.ksy. Do not edit.`, ...imports, `export ${body}`].join('\n');
}
