/** How many segments come before the loop, make it up, and follow it. */
export interface Roles {
  intro: number;
  loop: number;
  ending: number;
}

/** What games are known to do with this many segments, or null if nothing is known to loop. */
export function rolesOf(count: number): Roles | null {
  if (count < 2 || count > 5) return null;
  const [intro, ending] = [count <= 3 ? 1 : 2, count === 2 ? 0 : 1];
  return { intro, loop: count - intro - ending, ending };
}
