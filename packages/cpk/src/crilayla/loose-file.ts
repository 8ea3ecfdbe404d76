import { type ByteInput, checkReplaceable, type Container } from '@crikit/core';
import { checkedSource, editing } from '@crikit/core/internal';
import { FORMAT } from './code.js';
import { packCrilayla } from './pack.js';
import { unpackCrilayla } from './unpack.js';

/** Opens a loose CRILAYLA file as a container of its original. */
export async function openCrilayla(input: ByteInput): Promise<Container> {
  const source = checkedSource(input);
  const entries = [{ index: 0, name: null, source: await unpackCrilayla(source) }];
  return {
    kind: 'container',
    format: FORMAT,
    details: { unpackedSize: entries[0].source.size },
    entries,
    ...editing(async (changes, { signal } = {}) => {
      checkReplaceable(entries, changes, FORMAT);
      const content = changes.get(0);
      return { source: content ? await packCrilayla(content, { signal }) : source };
    }),
  };
}
