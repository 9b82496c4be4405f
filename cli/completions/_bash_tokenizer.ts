// Bash hands a completion function the raw line and inserts its answer as it is, so quotes are read
// and written here. Nothing is ever evaluated.

type Quote = "" | "'" | '"';

interface Line {
  /** The words that the program would get. The last is the one being typed, and may be empty. */
  words: string[];
  /** The quote left open. */
  quote: Quote;
  /** Whether the last word is the file of a redirection. */
  redirects: boolean;
}

const REDIRECTION = /^(?:&>>?|>[>&|]?|<<[<-]?|<[&>]?)/;

/** Reads an unfinished line. */
export function splitLine(line: string): Line {
  const words: string[] = [];
  let word: string | undefined;
  let quote: Quote = "";
  let redirects = false;
  function endWord(): void {
    if (word === undefined) return;
    if (!redirects) words.push(word);
    word = undefined;
    redirects = false;
  }
  for (let i = 0; i < line.length; i++) {
    const char = line[i]!;
    const operator = quote === "" ? REDIRECTION.exec(line.slice(i, i + 3))?.[0] : undefined;
    if (char === "\\" && (quote === "" || (quote === '"' && /["$`\\]/.test(line[i + 1] ?? "$")))) {
      word = (word ?? "") + (line[++i] ?? "");
    } else if (quote === "" ? char === "'" || char === '"' : char === quote) {
      quote = quote === "" ? char as Quote : "";
      word ??= "";
    } else if (operator) {
      // The 2 of `2>` is part of the operator.
      redirects ||= char !== "&" && /^\d+$/.test(word ?? "");
      endWord();
      redirects = true;
      i += operator.length - 1;
    } else if (quote === "" && /[ \t\n]/.test(char)) endWord();
    else word = (word ?? "") + char;
  }
  return { words: [...words, word ?? ""], quote, redirects };
}

/** `text` as it must be typed where `quote` is open, to arrive unchanged. */
export function escapeWord(text: string, quote: Quote): string {
  if (quote === "") return text.replace(/[^\w@%+=:,./\u0080-\uffff-]/g, "\\$&");
  const escaped = quote === "'"
    ? text.replaceAll("'", `'\\''`)
    : text.replace(/["$`\\]/g, "\\$&").replaceAll("!", '"\\!"');
  // Readline closes the quote, unless the text already ends in that character.
  return escaped.endsWith(quote) ? escaped + quote : escaped;
}
