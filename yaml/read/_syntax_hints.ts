// Finds the likely cause of a syntax error. The parser notices most of them as bad indentation.

/** The maximum search distance for an unclosed quote or bracket, in characters. */
const MAX_LOOKBEHIND = 4000;
/** What comes before a value on its line: dashes, a key, an anchor and a tag. */
const VALUE_PREFIX =
  /^ *(?:[-?] +)*(?:(?:"[^"]*"|'[^']*'|[^\s"'#[{@`](?:[^:#]|:(?! )|(?<! )#)*): +)?(?:[&!]\S* +)*/;
const QUOTED = /"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*'(?!')/y;
const NAMES: Readonly<Record<string, string>> = {
  '"': 'the double quote (")',
  "'": "the single quote (')",
  "[": "the bracket [",
  "{": "the bracket {",
};

/** A directive on its own line, or an action that only Go templates have. */
const TEMPLATE_DIRECTIVE =
  /^\s*(?:\{[{%#]|<%)|^[^"'#\n]*(?:(?<!\$)\{\{(?:-|\s*(?:[.$]|(?:include|template|toYaml|if|range)\s))|\{%)/m;
const UNQUOTED_TEMPLATE = /^[^"'#\n]*(?<!\$)\{\{/m;
const TEMPLATE_MESSAGE = "this is template syntax ({{ … }} or {% … %}, as in Helm or Jinja), " +
  "not YAML; render the template first";

/** Whether the line at `start`, or the non-blank line before it, matches `pattern`. */
function isNearTemplate(text: string, start: number, pattern: RegExp): boolean {
  const previous = text.slice(Math.max(0, start - MAX_LOOKBEHIND), start).trimEnd().split(/[\r\n]/)
    .at(-1);
  const line = text.slice(start, start + MAX_LOOKBEHIND).split(/[\r\n]/, 1)[0];
  return pattern.test(`${previous}\n${line}`);
}

/** Returns the message for js-yaml's `reason` at `offset`, with a hint if the cause is known. */
export function describeSyntaxError(text: string, offset: number, reason: string): string {
  const withHint = (hint: string): string => reason + hint;
  const start = findLineStart(text, offset);
  const line = text.slice(start, offset + 1);
  if (/^ *\t/.test(line)) return withHint("; indent with spaces, not tabs");
  if (/(?:^ *|:)[\u00A0\u3000]/m.test(text.slice(Math.max(0, start - 200), offset + 200))) {
    return withHint("; replace the no-break or wide space nearby with a plain one");
  }
  if (text.startsWith("```", start)) return withHint("; remove the Markdown fence");
  if (/^<{7} /m.test(text) && /^={7}$/m.test(text)) return withHint("; resolve the merge conflict");
  if (/escape sequence|hexadecimal/.test(reason)) {
    return withHint("; double the backslash, or use single quotes");
  }
  if (isNearTemplate(text, start, TEMPLATE_DIRECTIVE)) return TEMPLATE_MESSAGE;
  const message = /printable|null byte|JSON character/.test(reason)
    ? undefined
    : describeMisreadValue(text, offset, reason);
  if (message) return message;
  if (isNearTemplate(text, start, UNQUOTED_TEMPLATE)) return TEMPLATE_MESSAGE;
  const hasColon = reason.startsWith("bad indentation") && text[offset] === ":";
  return withHint(hasColon && line.includes(": ") ? '; quote a value that contains ": "' : "");
}

function findLineStart(text: string, offset: number): number {
  while (offset > 0 && text[offset - 1] !== "\n" && text[offset - 1] !== "\r") offset--;
  return offset;
}

/** Examines the value on the error's line, then those above it, for a misquoted or unclosed one. */
function describeMisreadValue(text: string, offset: number, reason: string): string | undefined {
  const errorLineStart = findLineStart(text, offset);
  const isUnterminated = /deficient|unexpected end|missed comma/.test(reason);
  for (
    let start = errorLineStart;
    offset - start < MAX_LOOKBEHIND;
    start = findLineStart(text, start - 1)
  ) {
    const line = text.slice(start, start + MAX_LOOKBEHIND).split(/[\r\n]/, 1)[0]!;
    const valueStart = start + VALUE_PREFIX.exec(line)![0].length;
    const first = text[valueStart] ?? "";
    if (
      valueStart === offset && /[@`%,\]}]/.test(first) && !isUnterminated &&
      !reason.includes("directive")
    ) {
      return `a value cannot start with the character ${first}; quote it`;
    }
    if (valueStart < offset && Object.hasOwn(NAMES, first)) {
      const { open, end } = scanDelimiters(text, valueStart, offset);
      if (
        open !== undefined && isUnterminated &&
        (start < errorLineStart || !reason.includes("comma"))
      ) {
        const line = text.slice(0, open).split(/\r\n?|\n/).length;
        return `${NAMES[text[open]!]} of line ${line} is not closed; ` +
          "close it, or indent the lines that continue it";
      }
      const hasTrailingText = open === undefined && start === errorLineStart && !isUnterminated &&
        /^ *[^\s:]/.test(text.slice(end, offset + 1));
      if (hasTrailingText) return describeTrailingText(text.slice(valueStart, valueStart + 2));
    }
    if (start === 0 || !isUnterminated) break;
  }
  return undefined;
}

function describeTrailingText(opening: string): string {
  if (opening === "{{") {
    return "the bracket {{ starts a mapping, not a template; quote the whole value";
  }
  if (opening[0] === '"') {
    return 'text follows the closing quote ("); write \\" inside, or put the whole value in single quotes';
  }
  return opening[0] === "'"
    ? "text follows the closing quote ('); write '' inside, or put the whole value in double quotes"
    : `text follows the bracket that closes ${opening[0]}; quote the whole value`;
}

/** Where the quote or brackets at `start` close or, if not before `limit`, the one still open. */
function scanDelimiters(
  text: string,
  start: number,
  limit: number,
): { open?: number; end: number } {
  const open: number[] = [];
  let end = start;
  do {
    const char = text[end]!;
    if ((char === '"' || char === "'") && (end === start || /[\s,:[{]/.test(text[end - 1]!))) {
      QUOTED.lastIndex = 0;
      if (!QUOTED.test(text.slice(end, limit))) return { open: end, end };
      end += QUOTED.lastIndex;
      continue;
    }
    if (char === "[" || char === "{") open.push(end);
    else if (char === "]" || char === "}") open.pop();
    end++;
  } while (open.length > 0 && end < limit);
  return { open: open.at(-1), end };
}
