// Plain readers of @UTF, CPK and CRILAYLA, which share no code with crikit's. Tests judge what it writes by them.
import assert from 'node:assert/strict';
import { cpkChecksum, masked } from '../synthetic/cpk.js';

type Value = number | string | Uint8Array;
type Row = Record<string, Value>;

/** The rows of a table. A cell that is not stored reads as 0. */
export function tableRows(stored: Value): Row[] {
  assert(typeof stored === 'object');
  if (stored.length === 0) return [];
  const bytes = Buffer.from(stored[0] === 0x40 ? stored : masked(stored));
  const [strings, data] = [8 + bytes.readUInt32BE(12), 8 + bytes.readUInt32BE(16)];
  assert(8 + bytes.readUInt32BE(4) <= bytes.length);
  const text = (offset: number): string => bytes.toString('utf8', strings + offset, bytes.indexOf(0, strings + offset));
  let at = 32;
  const take = (size: number): number => Number(BigInt(`0x${bytes.toString('hex', at, (at += size))}`));
  function cell(type: number): Value {
    if (type === 10) return text(take(4));
    if (type !== 11) return take(type === 8 ? 4 : 1 << (type >> 1));
    const start = data + take(4);
    return new Uint8Array(bytes.subarray(start, start + take(4)));
  }
  const columns = Array.from({ length: bytes.readUInt16BE(24) }, () => {
    const [flags, name] = [take(1), text(take(4))];
    return { flags, name, constant: flags & 0x20 ? cell(flags & 15) : 0 };
  });
  return Array.from({ length: bytes.readUInt32BE(28) }, (_row, row) => {
    at = 8 + bytes.readUInt16BE(10) + row * bytes.readUInt16BE(26);
    return Object.fromEntries(
      columns.map(({ flags, name, constant }) => [name, flags & 0x40 ? cell(flags & 15) : constant]),
    );
  });
}

export function plainUnpack(stored: Uint8Array): Uint8Array {
  const bytes = Buffer.from(stored);
  const end = 16 + bytes.readUInt32LE(12);
  const output = new Uint8Array(256 + bytes.readUInt32LE(8));
  output.set(bytes.subarray(end, end + 256));
  let position = 0;
  function take(count: number): number {
    let value = 0;
    for (; count > 0; count--, position++)
      value = 2 * value + ((bytes[end - 1 - (position >> 3)] >> (7 - (position & 7))) & 1);
    return value;
  }
  for (let at = output.length - 1; at >= 256;) {
    if (take(1) === 0) {
      output[at--] = take(8);
      continue;
    }
    const distance = 3 + take(13);
    let length = 3;
    for (let [field, isFull] = [0, true]; isFull; field++) {
      const width = [2, 3, 5].at(field) ?? 8;
      const value = take(width);
      length += value;
      isFull = value === 2 ** width - 1;
    }
    assert(at + distance < output.length && at - length >= 255);
    for (; length > 0; length--, at--) output[at] = output[at + distance];
  }
  assert(8 * (end - 16) - position >= 43 && end % 4 === 0);
  return output;
}

/** An archive's header and files. Throws unless its sizes, totals, alignment and checksums agree with them. */
export function readCpkAsPlayer(bytes: Uint8Array): {
  header: Row;
  files: { path?: string; id: Value; stored: Uint8Array; data: Uint8Array }[];
} {
  const view = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const tableAt = (offset: number): Uint8Array =>
    bytes.subarray(offset + 16, offset + 16 + view.readUInt32LE(offset + 8));
  const [header] = tableRows(tableAt(0));
  const number = (name: string): number => Number(header[name] || 0);
  assert.equal(view.toString('latin1', 0x7fa, 0x800), '(c)CRI');
  for (const kind of ['Toc', 'Itoc', 'Etoc', 'Gtoc'].filter((name) => number(`${name}Offset`))) {
    const offset = number(`${kind}Offset`);
    assert.equal(view.toString('latin1', offset, offset + 4).trim(), kind.toUpperCase());
    assert.equal(number(`${kind}Size`), 16 + tableAt(offset).length);
  }
  const [toc, content] = [number('TocOffset'), number('ContentOffset')];
  const list = tableAt(toc || number('ItocOffset'));
  if (number('TocCrc')) assert.equal(number('TocCrc'), cpkChecksum(list[0] === 0x40 ? list : masked(list), 0xdeadbeef));
  const rows = toc
    ? tableRows(list)
    : ['DataL', 'DataH']
        .flatMap((half) => tableRows(tableRows(list)[0][half]))
        .sort((a, b) => Number(a.ID) - Number(b.ID));

  let next = content;
  const files = rows.map((row) => {
    const offset = toc ? Math.min(toc, content) + Number(row.FileOffset) : next;
    const stored = bytes.subarray(offset, offset + Number(row.FileSize));
    next = offset + Math.ceil(stored.length / number('Align')) * number('Align');
    assert.equal(stored.length, row.FileSize);
    assert(stored.length === 0 || (offset % number('Align') === 0 && offset >= content));
    if (number('ContentSize')) assert(offset + stored.length <= content + number('ContentSize'));
    if ('CRC' in row) assert.equal(row.CRC, cpkChecksum(stored));
    const data = row.ExtractSize === row.FileSize ? stored : plainUnpack(stored);
    assert.equal(data.length, row.ExtractSize);
    return { path: toc ? [row.DirName, row.FileName].filter(Boolean).join('/') : undefined, id: row.ID, stored, data };
  });
  const total = (part: 'stored' | 'data'): number => files.reduce((sum, file) => sum + file[part].length, 0);
  const again = number('EnabledPackedSize') - total('data');
  assert(again === 0 || again === total('data'));
  assert.deepEqual([number('EnabledDataSize'), number('Files')], [total('stored') + again, files.length]);
  if (number('FileSize')) assert.equal(number('FileSize'), bytes.length);
  if (toc && number('ItocOffset'))
    assert.deepEqual(
      tableRows(tableAt(number('ItocOffset'))).map(({ ID, TocIndex }) => files[Number(TocIndex)].id === ID),
      files.map(() => true),
    );
  return { header, files };
}
