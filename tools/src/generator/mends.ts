// Repairs to what kaitai-struct-compiler 0.11 emits.

/** The package that the Go parsers are in. */
const GO_PACKAGE = 'crikit';

/** A file that the mended Go parsers need beside them. */
export const GO_CONVERSIONS = `package ${GO_PACKAGE}

func asInt[T int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64](value T, err error) (int, error) {
\treturn int(value), err
}

func asFloat(value float32, err error) (float64, error) {
\treturn float64(value), err
}
`;

/** Adds the package clause. Go mixes no two number types, and the compiler converts none, so each kind gets one type. */
export function mendGo(source: string): string {
  return (
    source
      .replace(/^import\b/m, `package ${GO_PACKAGE}\n\nimport`)
      .replace(/(?<!Seek\()\bu?int(8|16|32|64)\b(?!\{)/g, 'int')
      .replace(/\bfloat32\b/g, 'float64')
      .replace(/(?<=tmp\d+, err := )[\w.]+\.(Read[US]\d\w*|ReadBitsInt\w+|Size|Pos)\(\d*\)$/gm, 'asInt($&)')
      .replace(/(?<=tmp\d+, err := )[\w.]+\.ReadF4\w+\(\)$/gm, 'asFloat($&)')
      // An imported type is its own root, and a switch's default case would keep its bytes in a private field.
      .replace(/(tmp\d+)(\.Read\([\w.]+, nil), nil\)/g, '$1$2, $1)')
      .replace(/(\tdefault:\n(?:\t\t.*\n)*?\t\tthis\.)_raw_/g, '$1')
  );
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

/** Nim mixes no two number types, and the compiler converts none, so every integer becomes a plain `int`. */
export function mendNim(source: string): string {
  const enumKeyword = new RegExp(`(?<=^ {4})(${NIM_KEYWORDS})(?= = \\d)|(?<== \\w+\\.)(${NIM_KEYWORDS})\\b`, 'gm');
  // The bytes of a switch's default case are assigned to a field that holds only structures.
  const defaultBytes = /(?<=else:\n.* = this\.io\.readBytes\(.*\n +this\.)\w/g;
  return source
    .replace(enumKeyword, '`$&`')
    .replace(/\bu?int(8|16|32|64)\b/g, 'int')
    .replace(/\b[\w.]+\.read([US]\d([bl]e)?\(\)|BitsInt[BL]e\(\d+\))/g, 'int($&)')
    .replace(/^import options$/m, '$&\nimport lenientops')
    .replace(defaultBytes, (letter) => `raw${letter.toUpperCase()}`);
}

/** The fields that switch between integers of different sign or byte order. The compiler cuts these to 32 bits. */
const MIXED_INTEGERS = 'integer|len_?rest';

/** Widens the mixed integers. */
export function mendCpp(source: string): string {
  return source.replace(new RegExp(`\\bint32_t(?= (m_)?(${MIXED_INTEGERS})\\b)`, 'g'), 'int64_t');
}

/** Widens the mixed integers. */
export function mendJava(source: string): string {
  const declared = [...source.matchAll(new RegExp(`this\\.(${MIXED_INTEGERS}) = \\(\\(Number\\)`, 'gi'))];
  return [...new Set(declared.map(([, field]) => field))].reduce(
    (code, field) =>
      code
        .replace(new RegExp(`\\b(int|Integer)(?= ${field}\\b)`, 'g'), (type) => (type === 'int' ? 'long' : 'Long'))
        .replace(new RegExp(`(this\\.${field} = .*)intValue`, 'g'), '$1longValue'),
    source,
  );
}

/** Widens the mixed integers, and adds the conversions that optional fields and computed enums need. */
export function mendCsharp(source: string): string {
  return source
    .replace(new RegExp(`\\bint(?= _?(${MIXED_INTEGERS})\\b)`, 'gi'), 'long')
    .replace(/\.(ReadBytes|Seek)\((.*)\);/g, '.$1((long) ($2));')
    .replace(/\b\w+ M_ = /g, 'var M_ = ')
    .replace(/= \((\w+)\) \(\(\([\w.]+\.\1\) /g, '= ($1) ((');
}

function mapCode(source: string, comment: RegExp, change: (line: string) => string): string {
  const lines = source.split('\n');
  return lines.map((line) => (comment.test(line) ? line : change(line))).join('\n');
}
