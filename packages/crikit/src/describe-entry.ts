import type { Entry } from '@crikit/core';

/** How messages refer to an entry: `entry 3 (title.adx)`. */
export function describeEntry({ index, name, id }: Entry): string {
  const label = name || id;
  return label ? `entry ${index} (${label})` : `entry ${index}`;
}
