import { type FieldNode, inspect } from 'crikit';
import { madeFiles } from '../fuzz/seeds.js';
import { blocks, code, escapeText, table } from './markdown.js';

/** For each format page, the made file whose start it shows. */
const EXAMPLES = {
  acb: 'awb',
  adx: 'adx-looping',
  afs: 'afs',
  ahx: 'ahx',
  aix: 'aix',
  cpk: 'cpk-ids',
  csb: 'aax',
  discs: 'iso',
  hca: 'hca-encoded',
  ima: 'wav-ima',
  sofdec: 'sfd',
  usm: 'usm',
  utf: 'utf',
  westwood: 'aud',
};
const MOST_FIELDS = 12;
const MOST_BYTES = 8;

/** The innermost fields that have bytes, in the file's order. */
function leavesOf(nodes: readonly FieldNode[], depth = 0): (FieldNode & { offset: number })[] {
  return nodes.flatMap((node) => {
    const { offset, size, children } = node;
    if (children) return depth < 6 ? leavesOf(children(0, 3), depth + 1) : [];
    return offset === null || size === 0 ? [] : { ...node, offset };
  });
}

async function annotate(bytes: Uint8Array): Promise<string> {
  const fields = leavesOf((await inspect(bytes)).slice(0, 1))
    .sort((a, b) => a.offset - b.offset)
    .slice(0, MOST_FIELDS);
  if (fields.length === 0) throw new Error('an example has no fields');
  const rows = fields.map(({ name, doc, offset, size, value }) => {
    const shown = Buffer.from(bytes.subarray(offset, offset + Math.min(size, MOST_BYTES)))
      .toString('hex')
      .toUpperCase()
      .replace(/..\B/g, '$&\u00a0');
    const meaning = doc.replace(/\s+/g, ' ').split(/(?<=\.) /)[0];
    const isNumber = /^-?\d/.test(value) && !/^[\da-f]{2} |\.\.\./.test(value);
    return [
      `0x${offset.toString(16).toUpperCase().padStart(2, '0')}`,
      `\`${shown}\`${size > MOST_BYTES ? ' …' : ''}`,
      code(name) + (isNumber ? ` = ${value.split(' ')[0]}` : ''),
      escapeText(meaning),
    ];
  });
  return blocks('<div class="field-tables">', table(['Offset', 'Bytes', 'Field', 'Meaning'], rows), '</div>');
}

/** The first bytes of a small file of each format, with what they mean, by file name. */
export async function hexExamples(): Promise<Record<string, string>> {
  const files = await madeFiles();
  const examples = Object.entries(EXAMPLES).map(async ([page, name]): Promise<[string, string]> => [
    `examples/${page}.md`,
    await annotate(files[name]),
  ]);
  return Object.fromEntries(await Promise.all(examples));
}
