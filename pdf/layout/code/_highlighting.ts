// Syntax highlighting.
import { refractor } from "refractor/core";
import { LANGUAGES } from "./_languages.ts";

export interface Token {
  text: string;
  readonly color?: string;
}

/** The grammars are regular expressions, which can be slow on long input. */
const MAX_LENGTH = 200_000;
const MAX_LINE = 2000;
const PLAIN = "";
/** Each color has enough contrast on the code background, also in grayscale. */
const TOKEN_TYPES_BY_COLOR: Readonly<Record<string, string>> = {
  "#5f6873": "comment prolog doctype cdata shebang hashbang shell-symbol",
  "#c41e2b": "keyword atrule important deleted directive",
  "#0a3069": "string char attr-value regex url template-string",
  "#0550ae": "number boolean constant symbol property attr-name null builtin entity coord",
  "#6f3dc4": "function macro decorator annotation attribute title table section",
  "#116329": "tag selector inserted key",
  "#953800": "class-name variable",
  [PLAIN]: "interpolation parameter output",
};
const COLORS = new Map(
  Object.entries(TOKEN_TYPES_BY_COLOR).flatMap(([color, kinds]) =>
    kinds.split(" ").map((kind) => [kind, color])
  ),
);
const BY_NAME = new Map(
  LANGUAGES.flatMap((entry) => entry[0].split(" ").map((name) => [name, entry])),
);

interface Node {
  readonly type: string;
  readonly value?: string;
  readonly properties?: { readonly className?: unknown };
  readonly children?: readonly Node[];
}

export async function highlightCode(text: string, language: string): Promise<Token[]> {
  const [names, load] = BY_NAME.get(language.toLowerCase()) ?? [];
  if (
    !names || text.length > MAX_LENGTH || text.split("\n").some((line) => line.length > MAX_LINE)
  ) {
    return [{ text }];
  }
  refractor.register((await load!()).default);
  const tokens: Token[] = [];
  function visit({ value, properties, children }: Node, outer: string): void {
    const kind = (properties?.className as string[] | undefined)?.find((name) => COLORS.has(name));
    const color = kind === undefined ? outer : COLORS.get(kind)!;
    const last = tokens.at(-1);
    if (value === undefined) children?.forEach((child) => visit(child, color));
    else if (last && (last.color === color || value.trim() === "")) last.text += value;
    else tokens.push({ text: value, color });
  }
  visit(refractor.highlight(text, names.split(" ")[0]!), PLAIN);
  // Highlighting is discarded if it changed the text.
  return tokens.map(({ text }) => text).join("") === text ? tokens : [{ text }];
}
