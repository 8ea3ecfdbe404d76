import { offsetText, type PlacedField, sizeText } from './field-layout.js';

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
  const text = isNamed ? `${id.replaceAll('_', '_<wbr>')}${columns < 8 ? '' : `<small>${size}</small>`}` : '';
  const attributes = `class="${classes.filter(Boolean).join(' ')}" style="grid-column: span ${columns}"`;
  return `<span ${attributes} title="${id}, ${size}"><span>${text}</span></span>`;
}

/** The leading fields that follow one another at known places. Of two alternative forms, that is the first. */
function fixedRun(fields: readonly PlacedField[]): { count: number; endBit: number } {
  let [count, endBit] = [0, 0];
  for (const { startBit, bits } of fields) {
    if (startBit !== endBit || bits === undefined) break;
    count++;
    endBit += bits;
  }
  return { count, endBit };
}

function fixedRows(fields: readonly PlacedField[], rowBits: number): Row[] {
  const rows: Row[] = [];
  fields.forEach((placed, index) => {
    const { startBit = 0, bits = 0 } = placed;
    const parts: { at: number; columns: number }[] = [];
    for (let at = startBit; at < startBit + bits;) {
      const left = startBit + bits - at;
      const columns = Math.min(left, rowBits - (at % rowBits));
      parts.push({ at, columns });
      at += columns === rowBits && left >= FOLDED_ROWS * rowBits ? left - (left % rowBits) : columns;
    }
    const widest = parts.reduce((best, part) => (part.columns > best.columns ? part : best));
    for (const part of parts) {
      if (part.at % rowBits === 0) rows.push({ label: offsetText(part.at), cells: [] });
      rows[rows.length - 1].cells.push(cell(placed, index, part.columns, part === widest));
    }
  });
  return rows;
}

/** An HTML picture of a type's bytes: a grid of the fields at known places, and then a row for each of the others. */
export function bytePicture(name: string, fields: readonly PlacedField[]): string {
  const { count, endBit } = fixedRun(fields);
  if (count === 0 || fields.length < 2) return '';
  const fixed = fields.slice(0, count);
  const rowBytes = fixed.some(({ bits = 0 }) => bits < 8) || endBit <= 32 ? 4 : 8;
  const rowBits = 8 * rowBytes;
  const ruler = Array.from({ length: rowBytes }, (_unused, at) => `<i style="grid-column: span 8">+${at}</i>`);
  const others = fields.slice(count).flatMap((placed, at): Row[] => {
    const { startBit } = placed;
    if (startBit !== undefined && startBit < endBit) return [];
    return [
      { label: startBit === undefined ? '…' : offsetText(startBit), cells: [cell(placed, count + at, rowBits, true)] },
    ];
  });
  const rows = [{ label: '', cells: ruler }, ...fixedRows(fixed, rowBits), ...others];
  const body = rows.map(({ label, cells }) => `<b>${label}</b>${cells.join('')}`).join('');
  const description = `The bytes of ${name}. The table below gives the same fields.`;
  return `<div class="byte-picture" role="img" aria-label="${description}"><div style="--bits: ${rowBits}">${body}</div></div>`;
}
