import { type ByteSource, CrikitError } from '@crikit/core';

/** How a function that writes one file gives those that belong beside it. */
export interface CompanionOptions {
  /** Takes each such file, such as a bank's AWB, under the name that it had. Without this, it is an error if one changes. */
  writeCompanion?: (name: string, source: ByteSource) => Promise<void>;
}

/** A file that belongs beside the output. */
export interface Companion {
  readonly name: string;
  readonly source: ByteSource;
  readonly isChanged: boolean;
}

export async function writeCompanions(
  companions: readonly Companion[],
  { writeCompanion }: CompanionOptions,
): Promise<void> {
  const changed = companions.filter(({ isChanged }) => isChanged).map(({ name }) => name);
  if (!writeCompanion && changed.length > 0)
    throw new CrikitError('argument', `${changed.join(' and ')} would change too`, { hint: 'Give `writeCompanion`.' });
  for (const { name, source } of companions) await writeCompanion?.(name, source);
}
