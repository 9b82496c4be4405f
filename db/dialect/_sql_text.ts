// Minimal parsing of raw SQL.

/** Space and comments, as the source of a regular expression. */
export const WHITESPACE_OR_COMMENT: string = String.raw`(?:\s|--[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)`;

/** What `sql.list([])` leaves in the text. */
export const EMPTY_LIST = "null/*no values*/";

const FIRST_WORD = new RegExp(`^${WHITESPACE_OR_COMMENT}*([a-z]*)`, "i");
const IN_LIST = new RegExp(
  String
    .raw`\b(not${WHITESPACE_OR_COMMENT}+)?in${WHITESPACE_OR_COMMENT}*\(((?:[^()]|\([^()]*\))*)\)`,
  "gi",
);
const EMPTY_ARRAY = /\barray\s*\[\s*null\/\*no values\*\/\s*\]/gi;
const OUTER_COMMA = /,(?![^()]*\))/;

export function getFirstKeyword(text: string): string {
  return FIRST_WORD.exec(text)![1]!.toLowerCase();
}

/** PostgreSQL has no `in ()`, and a null in the list would make `not in` match no row. */
export function resolveEmptyLists(text: string): string {
  if (!text.includes(EMPTY_LIST)) return text;
  return text.replace(EMPTY_ARRAY, "'{}'").replace(IN_LIST, (all, not = "", list: string) => {
    if (!list.includes(EMPTY_LIST)) return all;
    if (["select", "with", "values"].includes(getFirstKeyword(list))) {
      return `${not}in (${resolveEmptyLists(list)})`;
    }
    const items = list.split(OUTER_COMMA).filter((item) => item.trim() !== EMPTY_LIST);
    if (items.length > 0) return `${not}in (${items.join(",")})`;
    return not ? "not in (null) is not false " : "in (null) is true ";
  });
}
