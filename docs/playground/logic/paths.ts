export const childOf = (path: string, index: number): string => (path === '' ? String(index) : `${path}/${index}`);
export const indexesOf = (path: string): number[] => (path === '' ? [] : path.split('/').map(Number));
export const rootOf = (path: string): string => path.split('/')[0];

/** The path one level up, which is empty at the top. */
export const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')));

/** Whether `path` is `ancestor` or lies below it. */
export const isWithin = (path: string, ancestor: string): boolean => `${path}/`.startsWith(`${ancestor}/`);

/** Every path above this one, from the top down. */
export function ancestorsOf(path: string): string[] {
  const parent = parentOf(path);
  return parent === '' ? [] : [...ancestorsOf(parent), parent];
}
