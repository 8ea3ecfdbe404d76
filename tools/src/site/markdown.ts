/** Keeps text outside code spans from being read as HTML or as a Vue expression. */
export function escapeText(text: string): string {
  return text.replace(/`[^`]*`|[<{]/g, (match) => (match === '<' ? '&lt;' : match === '{' ? '&#123;' : match));
}

/** A code span on one line. */
export const code = (text: string | number | boolean): string => `\`${String(text).trim().replace(/\s+/g, ' ')}\``;

/** A table, or nothing if it has no rows. Cells are Markdown. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return '';
  const cell = (text: string): string => text.trim().replace(/\s+/g, ' ').replaceAll('|', '\\|');
  return [head, head.map(() => '---'), ...rows].map((row) => `| ${row.map(cell).join(' | ')} |`).join('\n');
}

/** Joins the blocks that are not empty. */
export const blocks = (...parts: string[]): string => `${parts.filter(Boolean).join('\n\n').trim()}\n`;
