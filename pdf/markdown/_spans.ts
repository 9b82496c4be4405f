// Builds the spans of a paragraph, with HTML's white space collapsing.
import type { NoteBlocks, RichText, Span } from "../layout/blocks.ts";
import type { References } from "./_references.ts";
import type { Element } from "./_tree.ts";

/** It does not match within a word or a number, such as a time of day. */
export const SHORTCODE = /(?<![a-z\d]):([\w+-]+):(?![a-z\d])/gi;

/** The resources that are loaded asynchronously before blocks are built. */
export interface ResolvedResources {
  readonly references: References;
  readonly notes: ReadonlyMap<string, NoteBlocks>;
  /** The source of each `img`. */
  readonly sources: ReadonlyMap<Element, string | undefined>;
  readonly emoji: Readonly<Record<string, string>>;
  /** The anchors that were found. `links` has the link targets. */
  readonly ids: Set<string>;
  readonly links: Set<string>;
}

export type Style = Omit<Span, "text">;

export function replaceShortcodes(text: string, { emoji }: ResolvedResources): string {
  if (!text.includes(":")) return text;
  return text.replace(SHORTCODE, (code, name) => Object.hasOwn(emoji, name) ? emoji[name]! : code);
}

export function isVisible({ text, inline, note }: Span): boolean {
  return text !== "" || inline !== undefined || note !== undefined;
}

export class SpanBuilder {
  #spans: Span[] = [];
  #lastStyle: Style | undefined;
  /** Pending white space, which is emitted only before further content. */
  #gap = "";
  #gapStyle: Style = {};
  #hasContent = false;

  text(text: string, style: Style): void {
    const collapsed = text.replace(/[\t\n\f\r ]{2,}|[\t\n\f\r]/g, " ");
    const words = collapsed.replace(/^ | $/g, "");
    if (collapsed.startsWith(" ")) this.#space(style);
    if (words === "") return;
    this.#closeGap();
    this.#append(words, style);
    if (collapsed.endsWith(" ")) this.#space(style);
  }

  lineBreak(): void {
    this.#gap = `${this.#gap === " " ? "" : this.#gap}\n`;
    this.#gapStyle = {};
  }

  /** Adds an inline image, a footnote reference or an anchor. */
  add(span: Span): void {
    if (isVisible(span)) this.#closeGap();
    this.#spans.push(span);
    this.#lastStyle = undefined;
  }

  /** Returns the spans added since the last call. */
  take(): Span[] {
    const spans = this.#spans;
    this.#spans = [];
    this.#lastStyle = undefined;
    this.#gap = "";
    this.#hasContent = false;
    return spans;
  }

  #space(style: Style): void {
    if (this.#gap === "") {
      this.#gap = " ";
      this.#gapStyle = style;
    }
  }

  #closeGap(): void {
    // Consecutive line breaks collapse to two.
    if (this.#gap && this.#hasContent) this.#append(this.#gap.slice(0, 2), this.#gapStyle);
    this.#gap = "";
    this.#hasContent = true;
  }

  #append(text: string, style: Style): void {
    if (style === this.#lastStyle) this.#spans.at(-1)!.text += text;
    else this.#spans.push({ text, ...style });
    this.#lastStyle = style;
  }
}

/** Returns the simplest `RichText` that is equivalent to `spans`. */
export function toRichText(spans: readonly Span[]): RichText {
  const parts: (string | Span)[] = [];
  for (const span of spans) {
    if (Object.keys(span).length > 1) parts.push(span);
    else if (typeof parts.at(-1) === "string") parts[parts.length - 1] += span.text;
    else parts.push(span.text);
  }
  return parts.length <= 1 && typeof parts[0] !== "object" ? parts[0] ?? "" : parts;
}
