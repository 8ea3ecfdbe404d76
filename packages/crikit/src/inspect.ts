import { hex } from '@crikit/core';
import {
  type DebugField,
  type DebugPosition,
  type DebugStruct,
  type DebugType,
  KaitaiStream,
} from '@crikit/parsers/runtime';
import { notSupported } from './detect.js';
import { type FieldNode, showBytes } from './field-node.js';
import { loadViewer } from './formats/handlers.js';
import { openTree, type TreeInput } from './tree/node.js';

interface Scope {
  /** What the positions in a region are counted from: its offset in the file less that in its buffer. */
  origin: number;
  /** A value that failed its check is kept for showing. Fields worked out from it, such as counts, have no bound. */
  hasBadValue: boolean;
}

const isPastEnd = (error: unknown): boolean => (error as Error).name === 'EOFError';

function showValue(value: unknown, names: DebugPosition['names']): string {
  if (ArrayBuffer.isView(value)) return showBytes(value as Uint8Array);
  if (typeof value !== 'number') return JSON.stringify(value);
  const name = names?.[value]?.toLowerCase();
  if (name) return `${name} (${value > 255 ? hex(value) : value})`;
  return Number.isInteger(value) && value > 9 ? `${value} (${hex(value)})` : String(value);
}

const isStruct = (value: unknown): value is DebugStruct =>
  typeof value === 'object' && value !== null && '_debug' in value;

function failure(name: string, doc: string, error: unknown): FieldNode {
  const reason = isPastEnd(error) ? 'it lies past the end of the part that is shown' : (error as Error).message;
  return { name, doc, offset: null, size: 0, value: `not read: ${reason}`, isList: false, children: null };
}

function toNode(name: string, doc: string, value: unknown, position: DebugPosition, scope: Scope): FieldNode {
  const { start, end = start, ioOffset = 0 } = position;
  const place = {
    name,
    doc,
    offset: start === undefined ? null : scope.origin + ioOffset + start,
    size: (end ?? 0) - (start ?? 0),
  };
  // A computed field only points at others, and following it could go round in a circle.
  if (start === undefined && typeof value === 'object' && !ArrayBuffer.isView(value)) {
    return { ...place, value: '(see the field that it refers to)', isList: false, children: null };
  }
  if (isStruct(value)) return { ...place, value: '', isList: false, children: () => fieldNodes(value, scope) };
  if (!Array.isArray(value))
    return { ...place, value: showValue(value, position.names), isList: false, children: null };
  const children = (first = 0, count = value.length): FieldNode[] =>
    value
      .slice(first, first + count)
      .map((item, at) => toNode(`[${first + at}]`, doc, item, position.arr?.[first + at] ?? {}, scope));
  return { ...place, value: `${value.length} items`, isList: true, children };
}

/** The debug parser counts a partly read byte as consumed, so a bit field's place is worked out from the widths. */
function placeBits(position: DebugPosition, width: number, bitsLeft: number): DebugPosition {
  const start = (position.start ?? 0) - (bitsLeft > 0 ? 1 : 0);
  return { ...position, start, end: start + Math.ceil((((8 - bitsLeft) % 8) + width) / 8) };
}

function readField(struct: DebugStruct, { property }: DebugField): { value: unknown; error: unknown } {
  try {
    return { value: struct[property], error: null };
  } catch (error) {
    return { value: struct[`_m_${property}`], error };
  }
}

function fieldNodes(struct: DebugStruct, scope: Scope): FieldNode[] {
  const nodes: FieldNode[] = [];
  let bitsLeft = 0;
  for (const field of (struct.constructor as unknown as DebugType).fields) {
    if (field.lazy && scope.hasBadValue) continue;
    const { value, error } = readField(struct, field);
    if (error && !isPastEnd(error)) scope = { ...scope, hasBadValue: true };
    if (value !== undefined && value !== null) {
      let position = struct._debug[field.lazy ? `_m_${field.property}` : field.property] ?? {};
      const width = field.lazy || Array.isArray(value) ? undefined : field.bits;
      if (width) position = placeBits(position, width, bitsLeft);
      bitsLeft = width ? (bitsLeft - width) & 7 : 0;
      nodes.push(toNode(field.id, field.doc, value, position, scope));
    }
    if (error) nodes.push(failure(field.id, field.doc, error));
  }
  return nodes;
}

/**
 * A file's fields as its schema describes them, with their offsets. A damaged file shows as far as it parses, and a
 * large one shows its headers and the start of its data. A file of @UTF tables then shows as those, by rows and columns.
 */
export async function inspect(input: TreeInput): Promise<FieldNode[]> {
  const node = openTree(input);
  const [{ source }, known] = [node, await node.format()];
  const viewer = await loadViewer(known);
  const { format, handler } = known && viewer ? { format: known, handler: viewer } : await node.identify();
  if (!handler.regions) throw notSupported('inspecting', format);
  const nodes: FieldNode[] = [];
  for (const { name, type, offset, size, params = [] } of await handler.regions(source)) {
    const bytes = await source.read(offset, size);
    const struct = new type(new KaitaiStream(bytes), null, null, ...params);
    const failures: FieldNode[] = [];
    const scope = { origin: offset - bytes.byteOffset, hasBadValue: false };
    try {
      struct._read();
    } catch (error) {
      failures.push(failure('(the rest)', '', error));
      scope.hasBadValue = !isPastEnd(error);
    }
    const children = (): FieldNode[] => [...fieldNodes(struct, scope), ...failures];
    const value = offset === 0 && bytes.length < source.size ? `the first ${bytes.length} of ${source.size} bytes` : '';
    nodes.push({ name, doc: '', offset, size: bytes.length, value, isList: false, children });
  }
  return handler.tables
    ? [...nodes, ...(await (await import('./table-fields.js')).tableFields(handler.tables(source)))]
    : nodes;
}
