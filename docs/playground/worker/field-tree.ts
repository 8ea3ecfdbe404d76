import type { FieldNode } from 'crikit';
import { childOf, indexesOf } from '../logic/paths.js';
import type { Field } from '../protocol.js';

const GROUP_SIZE = 100;

/** Items `start` to `end` of a list, or groups of them if they are many. */
function listItems(list: FieldNode, start: number, end: number): FieldNode[] {
  const read = (first: number, count: number): FieldNode[] => list.children?.(first, count) ?? [];
  if (end - start <= GROUP_SIZE) return read(start, end - start);
  let step = GROUP_SIZE;
  while (step * GROUP_SIZE < end - start) step *= GROUP_SIZE;
  return Array.from({ length: Math.ceil((end - start) / step) }, (_item, group): FieldNode => {
    const [from, to] = [start + group * step, Math.min(end, start + (group + 1) * step)];
    const [[{ offset }], [last]] = [read(from, 1), read(to - 1, 1)];
    const size = offset === null || last.offset === null ? 0 : Math.max(0, last.offset + last.size - offset);
    const children = (): FieldNode[] => listItems(list, from, to);
    return { name: `[${from} to ${to - 1}]`, doc: list.doc, value: '', offset, size, isList: false, children };
  });
}

function childrenOf(node: FieldNode): FieldNode[] {
  // A list's value is its length, as in `12 items`.
  return node.isList ? listItems(node, 0, Number.parseInt(node.value)) : (node.children?.() ?? []);
}

/** The fields below the one with this key, or the top ones for the empty key. */
export function listFields(top: readonly FieldNode[], parentKey: string): Field[] {
  const nodes = indexesOf(parentKey).reduce((level, index) => childrenOf(level[index]), top);
  return nodes.map(({ name, doc, value, offset, size, children }, index) => ({
    key: childOf(parentKey, index),
    name,
    doc,
    value,
    offset,
    size,
    hasChildren: children !== null,
  }));
}

/** The key of the innermost field that holds a byte. Empty if none does. */
export function findField(nodes: readonly FieldNode[], byte: number, parentKey = ''): string {
  const holders = nodes.filter(({ offset, size }) => offset !== null && offset <= byte && byte < offset + size);
  const smallest = holders.sort((a, b) => a.size - b.size).at(0);
  return smallest ? findField(childrenOf(smallest), byte, childOf(parentKey, nodes.indexOf(smallest))) : parentKey;
}
