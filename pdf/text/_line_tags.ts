// Assigns the segments of a line to structure elements, in logical order.
import type { Tag } from "../graphics/_tags.ts";
import type { Line } from "./_line_breaking.ts";
import type { TextSegment } from "./_segmentation.ts";
import type { ResolvedStyle } from "./_text_style.ts";

function isPlain({ style, level }: TextSegment): boolean {
  return !style.semantics && level === 0;
}

/** The `BDC` operators of the parts of one line. */
export class LineTags {
  /** By segment, unless one operator covers the whole line. */
  readonly #openings: Map<TextSegment, string> | undefined;
  /** For the space that ends the line. */
  readonly end: string = "";
  #figures: Map<ResolvedStyle, string> | undefined;
  #links: Map<ResolvedStyle, Tag> | undefined;

  constructor(block: Tag, { segments, ending }: Line) {
    if (ending !== "hyphen" && segments.every(isPlain)) {
      this.end = block.mark();
      return;
    }
    this.#openings = new Map();
    let owner: Tag | undefined;
    for (const [i, segment] of segments.entries()) {
      let tag = this.#getTag(block, segment.style);
      if (segment.style.inlineBox) owner = undefined;
      if (ending === "hyphen" && i === segments.length - 1) {
        tag = tag.inline(segment, "Span", {
          actualText: `${segment.word.text.slice(0, -1)}\u00ad`,
        });
      }
      if (tag !== owner || segment.level !== segments[i - 1]!.level) this.end = tag.mark();
      this.#openings.set(segment, this.end);
      owner = tag;
    }
    // The space is drawn last, which the last logical segment may not be.
    if (ending === "space" && segments.some(({ level }) => level > 0)) this.end = owner!.mark();
  }

  #getTag(block: Tag, style: ResolvedStyle): Tag {
    if (!style.semantics) return block;
    const { semantics: { role, language, text }, decoration: { link } = {} } = style;
    // A link in several styles is one link.
    const outer = link ? block.inline(JSON.stringify(link), "Link") : block;
    if (link) {
      this.#links ??= new Map();
      this.#links.set(style, outer);
    }
    if (role !== "Figure") return role ? outer.inline(role + language, role, { language }) : outer;
    if (!this.#figures?.has(style)) {
      const figure = outer.inline(style, role, { alt: text, language });
      this.#figures ??= new Map();
      this.#figures.set(style, figure.mark());
    }
    return outer;
  }

  text(segment: TextSegment): string {
    return this.#openings?.get(segment) ?? this.end;
  }

  figure(style: ResolvedStyle): string | undefined {
    return this.#figures?.get(style);
  }

  link(style: ResolvedStyle): Tag | undefined {
    return this.#links?.get(style);
  }
}
