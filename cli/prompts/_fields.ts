// The parts of questions that take the keys. They know nothing of terminals.
import type { Frame } from "../terminal/_live_renderer.ts";
import { printable } from "../terminal/_style.ts";
import { measureWidth, stripColor } from "../terminal/_width.ts";
import type { StyleName } from "../output.ts";
import { type Key, LineEditor } from "./_line_editor.ts";
import type { Item, Question } from "./_question.ts";

const MAX_SUMMARY = 400;

export type Paint = (style: StyleName, text: string) => string;

export interface Field {
  /** Whether nothing is typed, so that Ctrl-D means the end of input. */
  readonly blank: boolean;
  /** The answer so far, and how it is shown once it stands. */
  readonly answer: { value: unknown; summary: string } | undefined;
  /** The keys that are worth naming. */
  readonly hint: string;
  press(key: Key): "submit" | "cancel" | undefined;
  /** Called when the answer was rejected. */
  onRejected?(): void;
  view(width: number, height: number, paint: Paint): Required<Frame>;
}

/** Yes or no. */
export class ConfirmField implements Field {
  readonly blank = true;
  readonly hint = "y or n";
  #yes: boolean;

  constructor(question: Question) {
    this.#yes = Boolean(question.default ?? true);
  }

  get answer(): Field["answer"] {
    return { value: this.#yes, summary: this.#yes ? "Yes" : "No" };
  }

  press(key: Key): "submit" | "cancel" | undefined {
    if (key.name === "enter") return "submit";
    if (key.name === "escape") return "cancel";
    if (["left", "right", "up", "down", "tab"].includes(key.name)) this.#yes = !this.#yes;
    if (!("text" in key) || !/^(?:y|yes|n|no)$/i.test(key.text)) return undefined;
    this.#yes = /^y/i.test(key.text);
    return key.name === "text" ? "submit" : undefined;
  }

  view(_width: number, _height: number, paint: Paint): Required<Frame> {
    const side = (label: string, on: boolean): string =>
      on ? `${paint("green", "●")} ${label}` : paint("dim", `○ ${label}`);
    return { lines: [`${side("Yes", this.#yes)}  ${side("No", !this.#yes)}`], caret: "hidden" };
  }
}

function shortened(text: string): string {
  return text.length > MAX_SUMMARY ? `${text.slice(0, MAX_SUMMARY).toWellFormed()}…` : text;
}

/** A line of text, or a password. */
export class TextField implements Field {
  readonly hint = "";
  readonly #secret: boolean;
  readonly #default: string;
  readonly #placeholder: string;
  readonly #editor: LineEditor;

  constructor({ kind, default: fallback, placeholder = "" }: Question) {
    this.#secret = kind === "password";
    this.#default = String(fallback ?? "");
    this.#placeholder = this.#secret ? "" : printable(this.#default || placeholder);
    this.#editor = new LineEditor(this.#secret);
  }

  get blank(): boolean {
    return this.#editor.text === "";
  }

  get answer(): Field["answer"] {
    const value = this.#editor.text || this.#default;
    // What stays on the screen does not even reveal a password's length.
    return { value, summary: this.#secret ? value && "••••••••" : printable(shortened(value)) };
  }

  press(key: Key): "submit" | "cancel" | undefined {
    if (key.name === "enter") return "submit";
    if (key.name === "escape") return "cancel";
    const editsDefault = this.blank && !this.#secret &&
      (key.name === "tab" || key.name === "right");
    if (editsDefault) this.#editor.text = this.#default;
    else this.#editor.press(key);
  }

  onRejected(): void {
    // The user cannot correct hidden text.
    if (this.#secret) this.#editor.text = "";
  }

  view(width: number, height: number, paint: Paint): Required<Frame> {
    if (!this.blank) return this.#editor.layOut(width, height);
    return { lines: [paint("dim", this.#placeholder)], caret: { row: 0, column: 0 } };
  }
}

const MAX_ROWS = 10;
const MAX_SUMMARIZED = 20;

/** Without case or accents, so that `zur` finds Zürich. */
function fold(text: string): string {
  return stripColor(text).normalize("NFKD").replace(/[\u0300-\u036F]/g, "").toLowerCase();
}

/** One or several of a list, which typing filters. */
export class ListField implements Field {
  readonly #items: Item[];
  /** Absent where one is chosen. */
  readonly #chosen: Set<Item> | undefined;
  readonly #filter = new LineEditor();
  #folded: { item: Item; label: string; all: string }[] | undefined;
  #matches: Item[];
  #matchedFor = "";
  #focus = 0;
  #top = 0;
  #rows = MAX_ROWS;

  constructor({ kind, items, default: fallback }: Question) {
    this.#items = items;
    this.#matches = items;
    if (kind === "multiselect") {
      const values = new Set(fallback as unknown[] | undefined);
      this.#chosen = new Set(items.filter(({ value }) => values.has(value)));
    } else this.#focus = Math.max(0, items.findIndex(({ value }) => value === fallback));
  }

  get blank(): boolean {
    return this.#filter.text === "";
  }

  get answer(): Field["answer"] {
    const chosen = this.#chosen;
    if (!chosen) {
      const item = this.#shown()[this.#focus];
      return item && { value: item.value, summary: item.label };
    }
    const items = this.#items.filter((item) => chosen.has(item));
    const labels = items.slice(0, MAX_SUMMARIZED).map(({ label }) => label).join(", ");
    const more = items.length > MAX_SUMMARIZED ? ` and ${items.length - MAX_SUMMARIZED} more` : "";
    return { value: items.map(({ value }) => value), summary: labels + more || "None" };
  }

  get hint(): string {
    const { length } = this.#shown();
    return [
      length > this.#rows && `${this.#focus + 1} of ${length}`,
      this.#chosen && this.#chosen.size > 0 && `${this.#chosen.size} chosen`,
      this.#chosen ? "Space chooses · Ctrl-A all · Enter ends" : "↑↓ and Enter",
    ].filter(Boolean).join(" · ");
  }

  press(key: Key): "submit" | "cancel" | undefined {
    const isSpace = key.name === "text" && key.text === " ";
    if (key.name === "enter") return "submit";
    if (key.name === "escape") {
      if (this.blank) return "cancel";
      this.#filter.text = "";
    } else if (this.#chosen && (isSpace || key.name === "tab")) {
      this.#toggle(this.#shown().slice(this.#focus, this.#focus + 1));
    } else if (this.#chosen && key.name === "ctrl-a") this.#toggle(this.#shown());
    else if ("text" in key ? !(isSpace && this.blank) : !this.#move(key)) this.#filter.press(key);
  }

  view(width: number, height: number, paint: Paint): Required<Frame> {
    const shown = this.#shown();
    const filters = !this.blank || this.#items.length > Math.min(MAX_ROWS, height);
    const rows = Math.max(1, Math.min(MAX_ROWS, height - Number(filters)));
    this.#rows = rows;
    // The list scrolls a line early, to show that there is more.
    const margin = rows > 2 ? 1 : 0;
    const top = Math.min(
      Math.max(this.#top, this.#focus + margin - rows + 1),
      this.#focus - margin,
    );
    this.#top = Math.max(0, Math.min(top, shown.length - rows));
    const page = shown.slice(this.#top, this.#top + rows);
    const column = Math.min(width >> 1, Math.max(...page.map(({ label }) => measureWidth(label))));
    const lines = page.map((item, row) =>
      this.#line(item, this.#top + row === this.#focus, column, paint)
    );
    if (lines.length === 0) lines.push(paint("yellow", "Nothing matches"));
    if (!filters || (height < 2 && this.blank)) return { lines, caret: "hidden" };
    const { lines: [typed], caret } = this.#filter.layOut(width, 1);
    return { lines: [this.blank ? paint("dim", "Type to filter") : typed!, ...lines], caret };
  }

  #line(item: Item, focused: boolean, column: number, paint: Paint): string {
    const [on, off] = this.#chosen ? "■□" : "●○";
    const mark = this.#chosen?.has(item) ?? focused ? paint("green", on!) : paint("dim", off!);
    const pointer = !this.#chosen ? "" : focused ? paint("cyan", "› ") : "  ";
    const label = focused ? paint("cyan", item.label) : item.label;
    const gap = " ".repeat(Math.max(0, column - measureWidth(label)) + 2);
    return `${pointer}${mark} ${label}${item.description && gap + paint("dim", item.description)}`;
  }

  #toggle(items: Item[]): void {
    const chosen = this.#chosen!;
    const allChosen = items.every((item) => chosen.has(item));
    for (const item of items) allChosen ? chosen.delete(item) : chosen.add(item);
  }

  #move({ name }: Key): boolean {
    const last = Math.max(0, this.#shown().length - 1);
    const focus = this.#focus;
    const targets: Partial<Record<Key["name"], number>> = {
      "up": focus === 0 ? last : focus - 1,
      "down": focus === last ? 0 : focus + 1,
      "tab": focus === last ? 0 : focus + 1,
      "page-up": Math.max(0, focus - this.#rows),
      "page-down": Math.min(last, focus + this.#rows),
      "home": 0,
      "end": last,
    };
    this.#focus = targets[name] ?? focus;
    return name in targets;
  }

  /** The items that hold every word typed: an equal label first, and descriptions last. */
  #shown(): Item[] {
    const { text } = this.#filter;
    if (text === this.#matchedFor) return this.#matches;
    const focused = this.#matches[this.#focus];
    const query = fold(text).trim();
    const words = query.split(/\s+/);
    this.#folded ??= this.#items.map((item) => {
      const label = fold(item.label);
      return { item, label, all: `${label} ${fold(item.description)}` };
    });
    const ranks: Item[][] = [[], [], [], [], []];
    for (const { item, label, all } of this.#folded) {
      if (!words.every((word) => all.includes(word))) continue;
      const inLabel = words.every((word) => label.includes(word));
      const tests = [
        label === query,
        label.startsWith(query),
        label.includes(query),
        inLabel,
        true,
      ];
      ranks[tests.indexOf(true)]!.push(item);
    }
    this.#matchedFor = text;
    this.#matches = query === "" ? this.#items : ranks.flat();
    this.#focus = query === "" && focused ? this.#items.indexOf(focused) : 0;
    return this.#matches;
  }
}
