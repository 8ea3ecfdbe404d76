// Repairs to what kaitai-struct-compiler 0.11 emits.

/** The package that the Go parsers are in. */
const GO_PACKAGE = 'crikit';

/** The compiler leaves out the package clause. */
export function mendGo(source: string): string {
  return source.replace(/^import\b/m, `package ${GO_PACKAGE}\n\nimport`);
}

const LUA_KEYWORDS = 'and|break|do|else|elseif|end|for|function|goto|if|in|local|not|or|repeat|return|then|until|while';

/** Quotes enum members and fields that are named like a keyword. */
export function mendLua(source: string): string {
  return mapCode(source, /^\s*--/, (line) =>
    line
      .replace(new RegExp(`^(\\s*)(${LUA_KEYWORDS}) = `), '$1["$2"] = ')
      .replace(new RegExp(`(?<=\\w)\\.(${LUA_KEYWORDS})\\b`, 'g'), '["$1"]'),
  );
}

const RUST_KEYWORDS = 'box|const|final|loop|match|mod|move|ref|static|type|use|where|yield';

/** Escapes fields and their getters that are named like a keyword. */
export function mendRust(source: string): string {
  const asName = new RegExp(`(?<=\\.|\\bfn )(${RUST_KEYWORDS})\\b|(?<=^\\s*)(${RUST_KEYWORDS})(?=: )`, 'g');
  return mapCode(source, /^\s*(\/\/|\/\*|\* )/, (line) => line.replace(asName, 'r#$&'));
}

const NIM_KEYWORDS = 'block|const|end|enum|from|method|object|ref|static|type';

/** Quotes enum members that are named like a keyword; the compiler quotes only fields. */
export function mendNim(source: string): string {
  return source.replace(
    new RegExp(`(?<=^ {4})(${NIM_KEYWORDS})(?= = \\d)|(?<== \\w+\\.)(${NIM_KEYWORDS})\\b`, 'gm'),
    '`$&`',
  );
}

function mapCode(source: string, comment: RegExp, change: (line: string) => string): string {
  const lines = source.split('\n');
  return lines.map((line) => (comment.test(line) ? line : change(line))).join('\n');
}
