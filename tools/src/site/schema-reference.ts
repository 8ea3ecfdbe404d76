import type { Ksy, KsyField, KsyType } from '../generator/ksy.js';
import { bytePicture } from './byte-picture.js';
import {
  contentBytes,
  fieldBits,
  itemBits,
  offsetText,
  placeFields,
  resolveType,
  sizeText,
  typeBits,
} from '../generator/field-layout.js';
import { blocks, code as verbatim, escapeText, table } from './markdown.js';

/** The name of the page that shows each schema, by the schema's id. */
export type PageNames = ReadonlyMap<string, string>;

/** What the reference shows of a schema beyond what the parser generator needs. */
type Validation = string | number | { min?: Scalar; max?: Scalar; expr?: string; 'any-of'?: Scalar[] };
type Scalar = string | number;
type Field = KsyField & { valid?: Validation; terminator?: number; 'repeat-until'?: string };
type Type = KsyType & { meta?: { id?: string; endian?: unknown }; 'doc-ref'?: string | string[] };

/** Casts are there for the compiler's typed targets, and tell a reader nothing. */
const code = (text: Scalar | boolean): string => verbatim(String(text).replace(/\.as<\w+>/g, ''));
const anchorOf = (schemaId: string, name?: string): string =>
  [schemaId, name].filter(Boolean).join('-').replaceAll('_', '-');
const numberText = (value: Scalar | boolean): string =>
  code(typeof value === 'number' && value > 9 ? `0x${value.toString(16).toUpperCase()}` : value);

function contentsText(contents: NonNullable<KsyField['contents']>): string {
  if (typeof contents === 'string') return code(contents);
  return code(
    contentBytes(contents)
      .map((byte) => byte.toString(16).toUpperCase().padStart(2, '0'))
      .join(' '),
  );
}

function validationText(valid: Validation): string {
  if (typeof valid !== 'object') return `Always ${numberText(valid)}.`;
  const rules = [
    valid.min !== undefined && `at least ${code(valid.min)}`,
    valid.max !== undefined && `at most ${code(valid.max)}`,
    valid.expr !== undefined && code(valid.expr),
    valid['any-of']?.map((value) => code(String(value).replace(/.*::/, ''))).join(', '),
  ];
  return `Valid: ${rules.filter(Boolean).join(' and ')}.`;
}

function byteOrderOf({ meta }: Type): string | undefined {
  return meta?.endian === 'be' ? 'Big-endian.' : meta?.endian === 'le' ? 'Little-endian.' : undefined;
}

/** Writes the reference of one schema as Markdown. */
export class SchemaReference {
  constructor(
    private readonly schema: Ksy,
    private readonly pages: PageNames,
  ) {}

  #typeLink(reference: string): string {
    const target = resolveType(reference, this.schema);
    if (!target) return code(reference);
    const { id } = target.owner.meta;
    const page = id === this.schema.meta.id ? '' : `./${this.pages.get(id) ?? id}.md`;
    return `[${code(target.name ?? id)}](${page}#${anchorOf(id, target.name)})`;
  }

  #typeText(field: Field): string {
    const { type } = field;
    const names = typeof type === 'object' ? [...new Set(Object.values(type.cases))] : type === undefined ? [] : [type];
    const base =
      names.map((name) => this.#typeLink(name)).join(', ') || (field.value === undefined ? 'bytes' : 'computed');
    const values = field.enum && `[${code(field.enum)}](#${anchorOf(this.schema.meta.id, `enum_${field.enum}`)})`;
    return [field.repeat && 'list of', base, values].filter(Boolean).join(' ');
  }

  #sizeText(field: Field): string {
    const bits = fieldBits(field, this.schema);
    if (bits !== undefined) return bits % 8 === 0 ? String(bits / 8) : `${bits}&nbsp;bit${bits === 1 ? '' : 's'}`;
    const each = itemBits(field, this.schema);
    return each !== undefined && each % 8 === 0 ? `${each / 8}&nbsp;each` : field['size-eos'] ? 'the rest' : 'varies';
  }

  #description(field: Field): string {
    const { type, size, contents, valid } = field;
    const rules = [
      field.value !== undefined && `Is ${code(field.value)}.`,
      field.pos !== undefined && `At ${numberText(field.pos)}.`,
      contents !== undefined && `Always ${contentsText(contents)}.`,
      typeof size === 'string' && `Size: ${code(size)}.`,
      field.terminator !== undefined && `Ends at the byte ${code(field.terminator)}.`,
      typeof type === 'object' && `The type depends on ${code(type['switch-on'])}.`,
      field['repeat-expr'] !== undefined && `Count: ${code(field['repeat-expr'])}.`,
      field['repeat-until'] !== undefined && `Until ${code(field['repeat-until'])}.`,
      field.if !== undefined && `Only if ${code(field.if)}.`,
      valid !== undefined && validationText(valid),
    ].filter(Boolean);
    return `${escapeText(field.doc ?? '')}${rules.length > 0 ? ` <span class="field-rules">${rules.join(' ')}</span>` : ''}`;
  }

  #typeBody(name: string, type: Type): string {
    const placed = placeFields(type, this.schema);
    const bits = typeBits(type, this.schema);
    const facts = [bits !== undefined && `These fields take ${sizeText(bits)}.`, byteOrderOf(type)]
      .filter(Boolean)
      .join(' ');
    const named = (field: Field): string[] => [code(field.id ?? ''), this.#typeText(field), this.#description(field)];
    const fields = placed.map(({ field, startBit }) => [
      startBit === undefined ? '…' : offsetText(startBit),
      this.#sizeText(field),
      ...named(field),
    ]);
    const instances = Object.entries(type.instances ?? {}).map(([id, field]) => named({ ...field, id }));
    return blocks(
      escapeText(type.doc ?? ''),
      facts && `_${facts}_`,
      bytePicture(name, placed),
      '<div class="field-tables">',
      table(['Parameter', 'Type', 'Meaning'], (type.params ?? []).map(named)),
      table(['Offset', 'Size', 'Field', 'Type', 'Meaning'], fields),
      table(['Derived or placed', 'Type', 'Meaning'], instances),
      '</div>',
    );
  }

  #section(name: string, type: Type): string {
    const { id } = this.schema.meta;
    const enums = Object.entries(type.enums ?? {}).map(([enumName, values]) => {
      const rows = Object.entries(values).map(([value, meaning]) => {
        const { id: label, doc = '' } = typeof meaning === 'string' ? { id: meaning, doc: undefined } : meaning;
        return [numberText(Number(value)), code(label), escapeText(doc)];
      });
      const columns = rows.some(([, , doc]) => doc !== '') ? 3 : 2;
      return blocks(
        `### Values of ${code(enumName)} {#${anchorOf(id, `enum_${enumName}`)}}`,
        table(
          ['Value', 'Name', 'Meaning'].slice(0, columns),
          rows.map((row) => row.slice(0, columns)),
        ),
      );
    });
    const inner = Object.entries(type.types ?? {}).map(([innerName, innerType]) =>
      blocks(`### ${code(innerName)} {#${anchorOf(id, innerName)}}`, this.#section(innerName, innerType)),
    );
    return blocks(this.#typeBody(name, type), ...inner, ...enums);
  }

  /** The whole schema under a second-level heading. */
  toMarkdown(): string {
    const { id, title = id } = this.schema.meta;
    const references = [(this.schema as Type)['doc-ref'] ?? []].flat().filter((text) => /^https:\S+$/.test(text));
    return blocks(
      `## Fields: ${title} {#${anchorOf(id)}}`,
      `Generated from <a href="../downloads/schemas/${id}.ksy" download>${id}.ksy</a>. See [how to read the tables](./index.md#reading-the-tables).` +
        references.map((address) => ` Another reading of the format: [${address.split('/')[4]}](${address}).`).join(''),
      this.#section(id, this.schema),
    );
  }
}
