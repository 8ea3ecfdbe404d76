// The Perl target drops the arguments of a type that takes `params`, and then reads on as if each were undefined.
// So each argument is made an instance, which the compiler does translate, and the constructors are mended to pass it.
import { fieldsOf, type Ksy, type KsyField, type KsyType, pascalCase, typesOf } from './ksy.js';

/** Stands for `_index`, which an instance may not use. */
const INDEX = 'repeat_index';

/** The types that a field may have, each with its arguments. No schema has a comma inside an argument. */
function callsOf({ type = '' }: KsyField): { name: string; args: string[] }[] {
  return (typeof type === 'string' ? [type] : Object.values(type.cases)).flatMap((reference) => {
    const call = /^(\w+)\((.*)\)$/s.exec(reference);
    return call ? [{ name: call[1], args: call[2].split(',') }] : [];
  });
}

const argumentId = (field: string, type: string, index: number): string => `argument_${index}_of_${field}_${type}`;

function addInstances(type: KsyType): void {
  const instances = fieldsOf(type).flatMap((field) =>
    callsOf(field).flatMap(({ name, args }) =>
      args.map((value, index): [string, KsyField] => [
        argumentId(field.id, name, index),
        { value: value.replace(/\b_index\b/g, INDEX) },
      ]),
    ),
  );
  if (instances.length > 0)
    type.instances = { ...type.instances, [INDEX]: { value: 0 }, ...Object.fromEntries(instances) };
}

/** A schema with an instance for each argument. */
export function withArgumentInstances(schema: Ksy): Ksy {
  const copy = JSON.parse(JSON.stringify(schema)) as Ksy;
  for (const { type } of typesOf(copy)) addInstances(type);
  return copy;
}

function mendPackage(source: string, type: KsyType): string {
  const expressions = new Map<string, string>();
  let code = source.replace(
    new RegExp(`^sub (argument_\\w+|${INDEX}) \\{\\n[^]*?^\\}\\n\\n?`, 'gm'),
    (sub, id: string) => {
      expressions.set(
        id,
        (/\} = (.*);/.exec(sub)?.[1] ?? '').replaceAll(`$self->${INDEX}()`, () => '$i'),
      );
      return '';
    },
  );
  for (const field of fieldsOf(type)) {
    for (const { name, args } of callsOf(field)) {
      // In a list, a false comparison or an absent field could be no item at all.
      const values = args.map((_arg, index) => `, scalar(${expressions.get(argumentId(field.id, name, index)) ?? ''})`);
      const [target, call] = [`\\$self->\\{${field.id}\\}`, `::${pascalCase(name)}->new\\(.*`];
      // `repeat: until` names the field only on the next line.
      const calls = new RegExp(`${target}.*${call}(?=\\);$)|${call}(?=\\);\\n +push @\\{${target})`, 'gm');
      if (code.search(calls) < 0) throw new Error(`The Perl that reads ${field.id} has an unexpected shape`);
      code = code.replace(calls, (start) => start + values.join(''));
    }
  }
  const params = (type.params ?? []).map(({ id }) => id).join(' ');
  if (params === '') return code;
  return code
    .replace('$_parent, $_root) = @_;', () => '$_parent, $_root, @params) = @_;')
    .replace(/^ +\$self->_read\(\);/m, (read) => `    @{$self}{qw(${params})} = @params;\n\n${read}`);
}

/** Moves the instances of `withArgumentInstances` into the constructors' calls, after the root as in JavaScript. */
export function mendPerl(source: string, schemas: readonly Ksy[]): string {
  const types = new Map(schemas.flatMap(typesOf).map(({ path, type }) => [path.map(pascalCase).join('::'), type]));
  return source
    .split(/^(?=package )/m)
    .map((part) => {
      const type = types.get(/^package ([\w:]+);/.exec(part)?.[1] ?? '');
      return type ? mendPackage(part, type) : part;
    })
    .join('');
}
