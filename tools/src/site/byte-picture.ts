import { offsetText, type PlacedField, sizeText } from '../generator/field-layout.js';

const COLOURS = 4;
/** A field's middle rows are drawn as one if there are at least this many. */
const FOLDED_ROWS = 2;

interface Row {
  label: string;
  cells: string[];
}

function cell({ field, bits }: PlacedField, index: number, columns: number, isNamed: boolean): string {
  const id = field.id ?? '';
  const isUnused = /^(?:reserved|padding|marker_)/.test(id);
  const classes = [isUnused ? 'unused' : `colour-${index % COLOURS}`, columns < 3 && 'narrow', field.if && 'optional'];
  const size = bits === undefined ? 'size varies' : sizeText(bits);
  const text = isNamed ? `${id.replaceAll('_', '_<wbr>')}${columns < 8 ? '' : `<small>${size}</small>`}` : '…';
  const attributes = `class="${classes.filter(Boolean).join(' ')}" style="grid-column: span ${columns}"`;
  return `<span ${attributes} title="${id}, ${size}"><span>${text}</span></span>`;
}

/** Cuts a field at the ends of rows. */
function cutIntoRows(startBit: number, bits: number, rowBits: number): { at: number; columns: number }[] {
  const parts = [];
  for (let at = startBit; at < startBit + bits;) {
    const left = startBit + bits - at;
    const columns = Math.min(left, rowBits - (at % rowBits));
    parts.push({ at, columns });
    at += columns === rowBits && left >= FOLDED_ROWS * rowBits ? left - (left % rowBits) : columns;
  }
  return parts;
}

function rowsOf(fields: readonly PlacedField[], rowBits: number): Row[] {
  const rows: Row[] = [];
  let endBit = 0;
  for (const [index, placed] of fields.entries()) {
    const { startBit, bits } = placed;
    // A field that starts before the last one ended is an alternative to it.
    const prefix = startBit !== undefined && startBit < endBit ? 'or<br>' : '';
    if (startBit === undefined || bits === undefined) {
      const label = startBit === undefined ? '…' : prefix + offsetText(startBit);
      rows.push({ label, cells: [cell(placed, index, rowBits, true)] });
      endBit = Infinity;
      continue;
    }
    const parts = cutIntoRows(startBit, bits, rowBits);
    const widest = parts.reduce((best, part) => (part.columns > best.columns ? part : best));
    for (const part of parts) {
      const column = part.at % rowBits;
      const isFirst = part.at === startBit;
      if (column === 0 || (isFirst && startBit !== endBit)) {
        const gap = column === 0 ? [] : [`<em style="grid-column: span ${column}"></em>`];
        rows.push({ label: (isFirst ? prefix : '') + offsetText(part.at - column), cells: gap });
      }
      rows[rows.length - 1].cells.push(cell(placed, index, part.columns, part === widest));
    }
    endBit = startBit + bits;
  }
  return rows;
}

/** An HTML picture of a type's bytes. Fields of known place and size are to scale, and each of the others takes a row. */
export function bytePicture(name: string, fields: readonly PlacedField[]): string {
  const scaled = fields.flatMap(({ startBit, bits }) =>
    startBit === undefined || bits === undefined ? [] : [{ bits, endBit: startBit + bits }],
  );
  if (scaled.length === 0 || fields.length < 2) return '';
  const rowBytes = scaled.some(({ bits }) => bits < 8) || scaled.every(({ endBit }) => endBit <= 32) ? 4 : 8;
  const ruler = Array.from({ length: rowBytes }, (_unused, at) => `<i style="grid-column: span 8">+${at}</i>`);
  const rows = [{ label: '', cells: ruler }, ...rowsOf(fields, 8 * rowBytes)];
  const body = rows.map(({ label, cells }) => `<b>${label}</b>${cells.join('')}`).join('');
  const description = `The bytes of ${name}. The table below gives the same fields.`;
  return `<div class="byte-picture" role="img" aria-label="${description}"><div style="--bits: ${8 * rowBytes}">${body}</div></div>`;
}
