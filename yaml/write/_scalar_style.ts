// Chooses scalar styles that YAML 1.1 and 1.2 parse the same.

/** What only an escape can carry, besides tabs and line feeds. 1.1 breaks lines at U+2028. */
const NEEDS_ESCAPE =
  /[^\t\n\x20-\x7E\xA0-\u2027\u202A-\uD7FF\uE000-\uFEFE\uFF00-\uFFFD\u{10000}-\u{10FFFF}]/u;
const NOT_ESCAPED_BY_JSON = /[\x7F-\x9F\u2028\u2029\uFEFF\uFFFE\uFFFF]/g;
const SIMPLE = /^[A-Za-z_/][\w./-]*$/;
const SYNTAX = /^(?:[\s,[\]{}#&*!|>'"%@`?:]|-(?: |$)|---|\.\.\.)|: | #|[\t\n]|[\s:]$/;
// PyYAML also ends a plain scalar at a question mark, and older versions at any colon.
export const FLOW_SYNTAX = /[,[\]{}?:]/;
const WORD = /^(?:[yn~=]|yes|no|on|off|true|false|null|<<|[-+]?\.(?:inf|nan)|)$/i;
// Wider than either version, for readers that take commas or `1e3` as part of a number.
const NUMERIC =
  /^(?:[-+]?(?:0[box][\da-f_]+|(?:\d[\d_,]*(?::\d+)*(?:\.[\d_]*)?|\.[\d_]*)(?:e[-+]?\d+)?)$|\d{4}-\d\d?-\d\d?(?:$|[t ]+\d))/i;

function isPlainSafe(text: string, inFlow: boolean): boolean {
  if (text.length <= 5 && WORD.test(text)) return false;
  if (SIMPLE.test(text)) return true;
  return !SYNTAX.test(text) && !NUMERIC.test(text) && !NEEDS_ESCAPE.test(text) &&
    !(inFlow && FLOW_SYNTAX.test(text));
}

export function formatDoubleQuoted(text: string): string {
  return JSON.stringify(text).replace(
    NOT_ESCAPED_BY_JSON,
    (char) => `\\u${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`,
  );
}

/** In single quotes, or in double ones where it takes escapes. */
export function formatSingleQuoted(text: string): string {
  if (text.includes("\n") || NEEDS_ESCAPE.test(text)) return formatDoubleQuoted(text);
  return `'${text.replaceAll("'", "''")}'`;
}

/** A string on one line, with quotes only where it needs them. */
export function formatInlineString(text: string, inFlow: boolean): string {
  if (isPlainSafe(text, inFlow)) return text;
  return /["\\]/.test(text) && !/['\t]/.test(text)
    ? formatSingleQuoted(text)
    : formatDoubleQuoted(text);
}

/** Whether a block scalar can hold the text without an indentation indicator. */
export function fitsBlock(text: string): boolean {
  return /^\n*[^ \t\n]/.test(text) && !NEEDS_ESCAPE.test(text);
}

/** A block scalar, from its header to the end of its last line. A `width` makes it folded. */
export function formatBlockScalar(text: string, indent: string, width?: number): string {
  const ended = text.endsWith("\n");
  const chomping = !ended ? "-" : text.endsWith("\n\n") ? "+" : "";
  let result = (width === undefined ? "|" : ">") + chomping;
  let joins = false;
  for (const line of (ended ? text.slice(0, -1) : text).split("\n")) {
    if (line === "") result += "\n";
    else if (width === undefined || line[0] === " " || line[0] === "\t") {
      result += `\n${indent}${line}`;
      joins = false;
    } else {
      // Folding would join this line to the one before, so one more break goes between them.
      result += `${joins ? "\n" : ""}\n${indent}${wrapLine(line, width).join(`\n${indent}`)}`;
      joins = true;
    }
  }
  return result;
}

/** Breaks a line at single spaces, which folding puts back. */
function wrapLine(line: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of line.split(/(?<=[^ \t]) (?=[^ \t])/)) {
    const last = lines.at(-1);
    if (last === undefined || last.length + 1 + word.length > width) lines.push(word);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}

export function formatNumber(value: number): string {
  if (Number.isSafeInteger(value)) return Object.is(value, -0) ? "-0.0" : String(value);
  if (!Number.isFinite(value)) return value > 0 ? ".inf" : value < 0 ? "-.inf" : ".nan";
  // Bare digits would come back as a bigint, and 1.1 knows no float without a point.
  const text = Number.isInteger(value) ? value.toExponential() : String(value);
  return text.includes(".") ? text : text.replace("e", ".0e");
}
