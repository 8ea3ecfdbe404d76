const NUMBERS = new Set(['byte', 'sbyte', 'short', 'ushort', 'int', 'uint', 'long', 'ulong', 'float', 'double']);
const RENAMED: Partial<Record<string, string>> = {
  bool: 'boolean',
  'byte[]': 'Uint8Array',
  object: 'unknown',
  KaitaiStruct: 'object',
};

function fromCsharp(type: string): string {
  const plain = type.replace(/\?$/, '');
  const element = /^List<(.*)>$/.exec(plain)?.[1];
  if (element) return `${fromCsharp(element)}[]`;
  return NUMBERS.has(plain) ? 'number' : (RENAMED[plain] ?? plain);
}

/**
 * The TypeScript types of a schema's instances, by `Class.Nested.Property`. A schema does not state the type of a
 * computed value, but the compiler infers it, and its C# output shows the result.
 */
export function instanceTypes(csharp: string): Map<string, string> {
  const types = new Map<string, string>();
  const classes: { name: string; indent: number }[] = [];
  for (const line of csharp.split('\n')) {
    const match = /^( +)public (?:partial class (\w+) .*|(?!enum )(\S+) (\w+))$/.exec(line);
    if (!match) continue;
    const [, spaces, className, type, property] = match;
    while (classes.length > 0 && classes[classes.length - 1].indent >= spaces.length) classes.pop();
    if (className) classes.push({ name: className, indent: spaces.length });
    else types.set([...classes.map(({ name }) => name), property].join('.'), fromCsharp(type));
  }
  return types;
}
