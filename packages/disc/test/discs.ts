import { toSource } from '@crikit/core';
import { bytesOf } from '@crikit/testing';

/** So many bytes that say what they are. */
export const filled = (size, text) => new Uint8Array(Buffer.alloc(size, text));

export const FILES = { 'A.BIN': filled(5000, 'a'), 'SOUND/B.BIN': filled(3000, 'b'), 'SOUND/C.BIN': filled(100, 'c') };

export const contentsOf = async ({ entries }) =>
  Object.fromEntries(
    await Promise.all(
      entries.filter(({ damage }) => !damage).map(async ({ name, source }) => [name, await bytesOf(source)]),
    ),
  );

export const sectorsOf = ({ entries }) =>
  Object.fromEntries(entries.map(({ name, details }) => [name, details.sector]));

/** Edits by path. Gives the new bytes of the container and of its companions, and the warnings. */
export async function edited(container, changes) {
  const warnings = [];
  const byIndex = Object.entries(changes).map(([path, bytes]) => [
    container.entries.find(({ name }) => name === path).index,
    toSource(bytes),
  ]);
  const { source, companions = new Map() } = await container.edit(new Map(byIndex), {
    onWarning: ({ reason }) => warnings.push(reason),
  });
  const beside = Object.fromEntries(
    await Promise.all([...companions].map(async ([name, own]) => [name, await bytesOf(own)])),
  );
  return { image: await bytesOf(source), beside, warnings };
}
