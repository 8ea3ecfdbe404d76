import { type ByteInput, type Container, CrikitError, type Entry, type ReportOptions } from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';

export const FORMAT = 'csb';

/** The options for opening a CSB. */
export interface CsbOptions extends ReportOptions {
  /** The CSB's own file name. Its CPK has the same, but for the extension. */
  name?: string;
  /** Finds a file that lies beside the CSB, by a bare name such as `music.cpk`. Gives null if there is none. */
  findSibling?: (name: string) => Promise<ByteInput | null>;
}

/** The CPK that a bank's streamed sounds are in, whether it was found or not. */
export interface Streams {
  name: string;
  archive?: Container;
  /** The file that a sound's name leads to. */
  find(path: string): Entry | undefined;
}

const fold = (path: string): string => path.replace(/\\/g, '/').replace(/^\/+/, '').toLowerCase();

export async function openStreams({ name: own = '', findSibling, onWarning }: CsbOptions): Promise<Streams> {
  const name = `${own.replace(/^.*[/\\]/s, '').replace(/(?:\.csb)?\.\w+$/i, '')}.cpk`;
  const input = await findSibling?.(name);
  let archive: Container | undefined;
  try {
    archive = input ? await (await import('@crikit/cpk')).openCpk(checkedSource(input)) : undefined;
  } catch (error) {
    if (!(error instanceof CrikitError) || error.code === 'io') throw error;
    onWarning?.(new CrikitError(error.code, `${name} cannot be read: ${error.reason}`, { format: FORMAT }));
  }
  const byPath = new Map(archive?.entries.map((entry) => [fold(entry.name ?? ''), entry]));
  return { name, archive, find: (path) => byPath.get(fold(path)) };
}
