// Repairs to what kaitai-struct-compiler 0.11 emits. Each is for a released name or shape that a schema must keep.

/** Does what the JVM build's `--go-package crikit` does. The npm build has no such option, and writes no clause. */
export const inGoPackage = (source: string): string => source.replace(/^import\b/m, 'package crikit\n\nimport');

/** Mends three faults of the Go target. */
export function mendGo(source: string): string {
  const widen = (call: string, field: string, item: string): string => {
    const type = new RegExp(`^\\t${field} \\[\\](uint\\d+)$`, 'm').exec(source)?.[1];
    return type === undefined ? call : `append(this.${field}, ${type}(${item}))`;
  };
  return (
    source
      // An imported type is given no root, and `cri_utf` and `cri_adx` need theirs.
      .replace(/(tmp\d+)(\.Read\([\w.]+, nil), nil\)/g, '$1$2, $1)')
      // The bytes of an unknown WAV chunk would stay in a private field.
      .replace(/(\tdefault:\n(?:\t\t.*\n)*?\t\tthis\.)_raw_(?=.*\n\t\})/g, '$1')
      // The lists of an AWB switch between widths, and their items are not converted.
      .replace(/(?<=^\t{3}this\.\w+ = )append\(this\.(\w+), (tmp\d+)\)/gm, widen)
  );
}

/** Quotes the enum member `end` of `cri_aix`, which is a keyword. */
export const mendLua = (source: string): string =>
  source.replace(/^( +)end = /gm, '$1["end"] = ').replace(/(?<=\w)\.end\b/g, '["end"]');

/** Escapes the field `loop` of `cri_hca`, which is a keyword. */
export const mendRust = (source: string): string =>
  source.replace(/(?<=\bself(?:_rc)?\.|\bfn )loop\b|(?<=^ +)loop(?=: )/gm, 'r#loop');

/** Quotes the enum member `end` of `cri_aix`, and keeps the bytes of an unknown WAV chunk in `rawBody`. */
export function mendNim(source: string): string {
  // The compiler assigns them to a field that holds only structures.
  const defaultBytes = /(?<=else:\n.* = this\.io\.readBytes\(.*\n +this\.)(?!raw)\w/g;
  return source
    .replace(/(?<=^ {4})end(?= = \d)|(?<== \w+\.)end\b/gm, '`end`')
    .replace(defaultBytes, (letter) => `raw${letter.toUpperCase()}`);
}
