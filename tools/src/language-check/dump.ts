// What the programs in dumpers/ print. Each value is a line, and then what the line announces:
//   vN  N bytes follow: a byte array, a string, or a number, enum or boolean as text
//   [N  N items follow
//   {N  the N fields of a structure follow, in the order of `fieldsOf`
//   -   the field is absent
//   !   reading it failed

/** A value as a dumper printed it. */
export type Dumped =
  | { kind: 'value'; bytes: Buffer }
  | { kind: 'list' | 'structure'; items: Dumped[] }
  | { kind: 'absent' | 'unreadable' };

/** Reads the values that a dumper printed, one for each file. */
export function* readDump(output: Buffer): Generator<Dumped> {
  let at = 0;
  function next(): Dumped {
    const end = output.indexOf('\n', at);
    const line = output.toString('latin1', at, Math.max(at, end));
    if (!/^(?:[v[{]\d+|[-!])$/.test(line)) throw new Error(`The dump is broken at byte ${at}: ${line.slice(0, 80)}`);
    at = end + 1;
    if (line === '-' || line === '!') return { kind: line === '-' ? 'absent' : 'unreadable' };
    const count = Number(line.slice(1));
    if (line.startsWith('v')) return { kind: 'value', bytes: output.subarray(at, (at += count)) };
    return { kind: line.startsWith('[') ? 'list' : 'structure', items: Array.from({ length: count }, next) };
  }
  while (at < output.length) yield next();
}
