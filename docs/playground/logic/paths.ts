export const childOf = (path: string, step: number | string): string =>
  path === '' ? String(step) : `${path}/${step}`;
export const indexesOf = (path: string): number[] => (path === '' ? [] : path.split('/').map(Number));
export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** The path one level up, which is empty at the top. */
export const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')));

/** Whether `path` is `ancestor` or lies below it. */
export const isWithin = (path: string, ancestor: string): boolean => `${path}/`.startsWith(`${ancestor}/`);

/** Every path above this one, from the top down. */
export function ancestorsOf(path: string): string[] {
  const parent = parentOf(path);
  return parent === '' ? [] : [...ancestorsOf(parent), parent];
}
