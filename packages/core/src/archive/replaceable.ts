import { checkArgument, checkOptions, instanceOf } from '../arguments.js';
import { copyWithProgress } from '../byte-sink.js';
import { checkedSource } from '../byte-source.js';
import type { Container, Entry } from '../container.js';
import { CrikitError } from '../errors.js';

/** Throws unless the entries to change exist and every other is intact, since a rebuilt archive would hide their damage. @internal */
export function checkReplaceable(
  entries: readonly Entry[],
  changes: ReadonlyMap<number, unknown>,
  format: string,
  hint = 'Extract the intact entries and pack them again.',
): void {
  for (const index of changes.keys())
    if (!(index in entries)) throw new CrikitError('argument', `there is no entry ${index}`, { format });
  const other = entries.find((entry) => entry.damage && !changes.has(entry.index))?.damage;
  if (!other) return;
  throw new CrikitError(other.code, other.reason, { format, offset: other.offset, hint });
}

/** The hint of {@link checkReplaceable} for a container that cannot be packed without an entry. */
export const MEND_FIRST = 'Start from an intact copy, or replace the damaged entries in the same step.';

/** A container's `edit`, with what follows from it. One that has companions names them after this. */
export function editing(
  layOut: Required<Container>['edit'],
): Pick<Required<Container>, 'edit' | 'replace' | 'companions' | 'missing'> {
  const edit: typeof layOut = async (changes, options = {}) => {
    checkArgument('changes', changes, instanceOf(Map));
    checkOptions(options);
    return layOut(new Map([...changes].map(([index, source]) => [index, checkedSource(source)])), options);
  };
  return {
    companions: [],
    missing: [],
    edit,
    async replace(index, input, sink, options = {}) {
      const content = checkedSource(input);
      const { source, companions } = await edit(new Map([[index, content]]), options);
      if (companions?.size)
        throw new CrikitError('argument', `${[...companions.keys()].join(' and ')} would change too`, {
          hint: 'Call `edit`, which gives every file.',
        });
      await copyWithProgress(source, sink, options);
    },
  };
}
