// A terminal's bytes to keys, and keys to a line of text. A key has the name of what it does here.
import { printable } from "../terminal/_style.ts";
import { measureWidth, splitGraphemes } from "../terminal/_width.ts";

export type KeyName =
  | "enter"
  | "tab"
  | "escape"
  | "backspace"
  | "delete"
  | "up"
  | "down"
  | "left"
  | "right"
  | "home"
  | "end"
  | "page-up"
  | "page-down"
  | "word-left"
  | "word-right"
  | "erase-word"
  | "erase-start"
  | "erase-end"
  | "ctrl-a"
  | "ctrl-d";

export type Key = { name: KeyName } | { name: "text" | "paste"; text: string };

/** What xterm, rxvt and the Linux console send, and the keys of readline. */
const SEQUENCES: Record<KeyName, string[]> = {
  "enter": ["\r", "\n", "\r\n", "\x1bOM"],
  "tab": ["\t"],
  "escape": ["\x1b"],
  "backspace": ["\x7f", "\b"],
  "delete": ["\x1b[3~"],
  "up": ["\x1b[A", "\x1bOA", "\x10", "\x1b[Z"],
  "down": ["\x1b[B", "\x1bOB", "\x0e"],
  "right": ["\x1b[C", "\x1bOC", "\x06"],
  "left": ["\x1b[D", "\x1bOD", "\x02"],
  "home": ["\x1b[H", "\x1bOH", "\x1b[1~", "\x1b[7~"],
  "end": ["\x1b[F", "\x1bOF", "\x1b[4~", "\x1b[8~", "\x05"],
  "page-up": ["\x1b[5~"],
  "page-down": ["\x1b[6~"],
  "word-left": ["\x1bb", "\x1b[1;5D", "\x1b[1;3D"],
  "word-right": ["\x1bf", "\x1b[1;5C", "\x1b[1;3C"],
  "erase-word": ["\x17", "\x1b\x7f"],
  "erase-start": ["\x15"],
  "erase-end": ["\x0b"],
  "ctrl-a": ["\x01"],
  "ctrl-d": ["\x04"],
};
const NAMES = new Map(
  Object.entries(SEQUENCES).flatMap(([name, all]) => all.map((one) => [one, name as KeyName])),
);

const PASTE_START = "\x1b[200~";
const PASTE_END = "\x1b[201~";
// deno-lint-ignore no-control-regex
const TOKEN = /^(?:\x1b(?:\[\[?[0-?]*[ -/]*[@-~]|O[@-~]|[ -~\x7f])|\r\n|[^])/u;
// deno-lint-ignore no-control-regex
const UNFINISHED = /^\x1b(?:\[\[?[0-?]*[ -/]*|O)?$/;

/** Holds what was typed and not yet taken. A character or a key may arrive in pieces. */
export class KeyDecoder {
  readonly #decoder = new TextDecoder();
  #text = "";

  /** Whether it holds the start of a key. Only a timeout distinguishes that from the Escape key. */
  get unfinished(): boolean {
    return UNFINISHED.test(this.#text);
  }

  push(bytes: Uint8Array): void {
    this.#text += this.#decoder.decode(bytes, { stream: true });
  }

  /** Drops what is held, and returns true if that includes an Enter. */
  drop(): boolean {
    const hasEnter = /[\r\n]/.test(this.#text);
    this.#text = "";
    return hasEnter;
  }

  /** The next whole key. With `timedOut`, no more of an unfinished one is expected. */
  next(timedOut = false): Key | undefined {
    while (this.#text !== "" && (timedOut || !this.unfinished)) {
      if (this.#text.startsWith(PASTE_START)) return this.#nextPaste();
      const token = this.unfinished ? this.#text : TOKEN.exec(this.#text)![0];
      this.#text = this.#text.slice(token.length);
      const name = NAMES.get(token);
      if (name) return { name };
      if (!/^\p{Cc}/u.test(token)) return { name: "text", text: token };
    }
  }

  #nextPaste(): Key | undefined {
    const end = this.#text.indexOf(PASTE_END);
    if (end < 0) return undefined;
    // A line is often copied with its end.
    const text = this.#text.slice(PASTE_START.length, end).replace(/\r\n?/g, "\n").replace(
      /\n+$/,
      "",
    );
    this.#text = this.#text.slice(end + PASTE_END.length);
    return { name: "paste", text };
  }
}

/** Enough of a long text to find its first or last character in. */
const REACH = 256;

const lastCharacter = (text: string): string => splitGraphemes(text.slice(-REACH)).at(-1) ?? "";
const firstCharacter = (text: string): string => splitGraphemes(text.slice(0, REACH))[0] ?? "";

function lastWord(text: string): string {
  let start = text.trimEnd().length;
  while (start > 0 && !/\s/.test(text[start - 1]!)) start--;
  return text.slice(start);
}

/** One line of text and a caret, which moves by what a reader sees as characters. */
export class LineEditor {
  readonly #secret: boolean;
  #before = "";
  #after = "";

  constructor(secret = false) {
    this.#secret = secret;
  }

  get text(): string {
    return this.#before + this.#after;
  }

  set text(text: string) {
    [this.#before, this.#after] = [text, ""];
  }

  press(key: Key): void {
    const before = this.#before;
    const after = this.#after;
    const moveTo = (position: number): void => {
      [this.#before, this.#after] = [this.text.slice(0, position), this.text.slice(position)];
    };
    // Steps by word would show where a password has spaces.
    const findWordStart = (): number => (this.#secret ? before : lastWord(before)).length;
    const findWordEnd = (): number => (this.#secret ? after : /^\s*\S*/.exec(after)![0]).length;
    switch (key.name) {
      case "text":
        this.#before += key.text;
        return;
      case "paste":
        this.#before += this.#secret ? key.text : key.text.replace(/\p{Cc}/gu, " ");
        return;
      case "left":
        return moveTo(before.length - lastCharacter(before).length);
      case "right":
        return moveTo(before.length + firstCharacter(after).length);
      case "word-left":
        return moveTo(before.length - findWordStart());
      case "word-right":
        return moveTo(before.length + findWordEnd());
      case "home":
      case "ctrl-a":
        return moveTo(0);
      case "end":
        return moveTo(Infinity);
      case "backspace":
        this.#before = before.slice(0, before.length - lastCharacter(before).length);
        return;
      case "delete":
      case "ctrl-d":
        this.#after = after.slice(firstCharacter(after).length);
        return;
      case "erase-word":
        this.#before = before.slice(0, before.length - findWordStart());
        return;
      case "erase-start":
        this.#before = "";
        return;
      case "erase-end":
        this.#after = "";
        return;
    }
  }

  /** The text in at most `height` lines of `width` cells, and the caret's position in them. */
  layOut(
    width: number,
    height: number,
  ): { lines: string[]; caret: { row: number; column: number } } {
    // Of a very long text only what is near the caret can be on the screen.
    const reach = Math.max(REACH, width * height * 4);
    const [before, after] = [this.#before.slice(-reach), this.#after.slice(0, reach)].map((text) =>
      splitGraphemes(text).map((char) => this.#secret ? "•" : printable(char))
    ) as [string[], string[]];
    const lines = [""];
    let column = 0;
    let caret = { row: 0, column: 0 };
    // The space is the caret's own cell at the end.
    for (const [position, char] of [...before, ...after, " "].entries()) {
      const cells = measureWidth(char);
      if (column > 0 && column + cells > width) {
        lines.push("");
        column = 0;
      }
      if (position === before.length) caret = { row: lines.length - 1, column };
      lines[lines.length - 1] += char;
      column += cells;
    }
    const top = Math.max(0, caret.row - height + 1);
    return { lines: lines.slice(top, top + height), caret: { ...caret, row: caret.row - top } };
  }
}
