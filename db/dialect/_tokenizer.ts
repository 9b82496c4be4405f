const TOKEN =
  /--[^\n]*|\/\*.*?(?:\*\/|$)|'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?![\w$])|[\w$\x80-\uffff]+|\S/gs;
const TABLE_CONSTRAINT = /^(?:constraint|primary|unique|check|foreign)$/i;

export interface Token {
  text: string;
  index: number;
}

/** Splits SQLite's SQL into tokens, without comments. */
export function tokenize(source: string): Token[] {
  return Array.from(source.matchAll(TOKEN), ({ 0: text, index }) => ({ text, index }))
    .filter(({ text }) => !/^(?:--|\/\*)/.test(text));
}

/** SQLite ignores the case of ASCII letters in names. */
export function foldName(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Returns the folded name that a token has as an identifier. */
export function parseIdentifier({ text }: Token): string {
  const quoteIdentifier = /^["`[']/.exec(text)?.[0];
  return foldName(
    quoteIdentifier
      ? text.slice(1, -1).replaceAll(quoteIdentifier + quoteIdentifier, quoteIdentifier)
      : text,
  );
}

/** The columns and constraints of a `create table`, each with the bracket or comma before it. */
export function splitTableDefinition(definition: string): Token[][] {
  const parts: Token[][] = [];
  let depth = 0;
  for (const token of tokenize(definition)) {
    if (token.text === ")" && --depth === 0) break;
    if (token.text === "(" ? depth++ === 0 : token.text === "," && depth === 1) parts.push([]);
    parts.at(-1)?.push(token);
  }
  return parts;
}

export function isTableConstraint(firstToken: Token): boolean {
  return TABLE_CONSTRAINT.test(firstToken.text);
}
