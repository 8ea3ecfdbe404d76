import type { Json, JsonObject } from '@crikit/core';

/** The details whose names or values would mean nothing to a modder as they are. */
const LABELS: Partial<Record<string, string>> = {
  sfa: 'header as in movies (SFA)',
  cutoff: 'cut-off',
  nameTable: 'names found by a pointer',
  muxer: 'made by',
  joliet: 'Joliet names',
  udf: 'UDF tree',
};
const VALUES: Partial<Record<string, string>> = {
  afterIndex: 'after the index',
  beforeFirstEntry: 'before the first entry',
};

function show(value: Json): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return (value as Json[]).map(show).join(', ');
  return detailWords(value as JsonObject)
    .map(({ label, text }) => `${label} ${text}`)
    .join(', ');
}

/** A format's details in words. A list of things has `items`, a line each. */
export function detailWords(details: JsonObject): { label: string; text: string; items?: string[] }[] {
  return Object.entries(details).flatMap(([name, value]) => {
    if (value === undefined || value === null) return [];
    const label = LABELS[name] ?? name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    if (Array.isArray(value) && typeof value[0] === 'object')
      return { label, text: '', items: (value as Json[]).map(show) };
    const text = (name === 'nameTable' ? VALUES[show(value)] : undefined) ?? show(value);
    return { label, text: name === 'duration' ? `${text} s` : text };
  });
}
