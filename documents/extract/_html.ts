// The visible text of HTML, from a streaming parser: no tree is built.
import { Parser } from "htmlparser2";
import type { ExtractedDocument } from "./document.ts";
import { DocumentError } from "./document_error.ts";
import { SectionBuilder, TextBuffer } from "./_section_builder.ts";

/** The parser's time for a tag grows with the depth. */
export const MAX_DEPTH = 4096;

function createTagSet(names: string): ReadonlySet<string> {
  return new Set(names.split(" "));
}

const INVISIBLE_TAGS = createTagSet(
  "script style template noscript iframe noembed noframes datalist audio video canvas rp rt xml " +
    "title desc defs metadata annotation annotation-xml",
);
const BLOCK_TAGS = createTagSet(
  "address article aside blockquote br caption center dd details dialog div dl dt fieldset " +
    "figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol " +
    "option p pre section summary table textarea tr ul",
);
/** Inline boxes, whose text does not continue the adjacent word. */
const INLINE_BLOCK_TAGS = createTagSet("button img input select svg text");
const HIDING_STYLE = /(?:^|;)\s*(?:display\s*:\s*none|visibility\s*:\s*hidden)\b/i;
/** The class of the link that documentation generators show beside a heading on hover. */
const PERMALINK_CLASS = /\b(?:headerlink|hash-link|doc-anchor)\b/;

type Attributes = Record<string, string>;

function isInvisible(name: string, attributes: Attributes): boolean {
  const { hidden, style, open, class: classNames } = attributes;
  return INVISIBLE_TAGS.has(name) || (hidden !== undefined && hidden !== "until-found") ||
    (style !== undefined && HIDING_STYLE.test(style)) ||
    (name === "dialog" && open === undefined) ||
    (name === "a" && classNames !== undefined && PERMALINK_CLASS.test(classNames));
}

export interface HtmlExtractorOptions {
  /** Returns the line in the file of an offset in the HTML. Offsets arrive in ascending order. */
  getLine(offset: number): number;
  /** Returns the anchor of a heading that has no id. */
  createAnchor?(heading: string): string;
}

export class HtmlExtractor {
  readonly #options: HtmlExtractorOptions;
  readonly #sections: SectionBuilder;
  readonly #parser = new Parser({
    onopentag: (name, attributes) => this.#openElement(name, attributes),
    onclosetag: (name) => this.#closeElement(name),
    ontext: (text) => this.#addText(text),
  });
  #title = "";
  #heading?: { text: TextBuffer; anchor?: string; line: number; depth: number };
  /** The id of the last element that no text has followed yet, such as a heading's `section`. */
  #pendingId?: string;
  #depth = 0;
  /** The depth of the outermost invisible element, or 0 outside one. */
  #invisibleDepth = 0;
  #preformattedCount = 0;
  #svgCount = 0;
  #isInTitle = false;

  constructor(options: HtmlExtractorOptions) {
    this.#options = options;
    this.#sections = new SectionBuilder({ line: options.getLine(0) });
  }

  write(html: string): void {
    this.#parser.write(html);
  }

  finish(): ExtractedDocument {
    this.#parser.end();
    return { title: this.#title, sections: this.#sections.finish() };
  }

  get #buffer(): TextBuffer {
    return this.#heading?.text ?? this.#sections.body;
  }

  #addSeparator(name: string): void {
    if (BLOCK_TAGS.has(name)) this.#buffer.addSeparator("\n");
    else if (name === "td" || name === "th") this.#buffer.addSeparator("\t");
    else if (INLINE_BLOCK_TAGS.has(name)) this.#buffer.addSeparator(" ");
  }

  #openElement(name: string, attributes: Attributes): void {
    this.#depth++;
    if (this.#depth > MAX_DEPTH) {
      throw new DocumentError("too-large", `its elements are nested over ${MAX_DEPTH} deep`);
    }
    if (name === "svg") this.#svgCount++;
    if (name === "pre") this.#preformattedCount++;
    this.#isInTitle = name === "title" && this.#svgCount === 0 && this.#title === "";
    if (this.#invisibleDepth > 0) return;
    // Pages hide their body until a script has run.
    if (name !== "html" && name !== "body" && isInvisible(name, attributes)) {
      this.#invisibleDepth = this.#depth;
      return;
    }
    this.#addSeparator(name);
    const id = attributes.id ?? (name === "a" ? attributes.name : undefined);
    if (name.length === 2 && /^h[1-6]$/.test(name)) {
      this.#finishHeading();
      const line = this.#options.getLine(this.#parser.startIndex);
      this.#heading = { text: new TextBuffer(), anchor: id, line, depth: this.#depth };
    } else if (this.#heading) this.#heading.anchor ??= id;
    else this.#pendingId = id ?? this.#pendingId;
  }

  #closeElement(name: string): void {
    if (name === "svg") this.#svgCount--;
    if (name === "pre") this.#preformattedCount--;
    this.#isInTitle = false;
    if (this.#invisibleDepth === 0) {
      if (this.#depth === this.#heading?.depth) this.#finishHeading();
      this.#addSeparator(name);
    } else if (this.#invisibleDepth === this.#depth) this.#invisibleDepth = 0;
    this.#depth--;
  }

  #finishHeading(): void {
    if (!this.#heading) return;
    const { text, anchor, line } = this.#heading;
    const heading = text.toString().replace(/^#\s|\s?¶$|\s#$/g, "");
    this.#sections.addHeading(heading, {
      anchor: anchor ?? this.#options.createAnchor?.(heading) ?? this.#pendingId,
      line,
    });
    this.#heading = undefined;
    this.#pendingId = undefined;
  }

  #addText(text: string): void {
    if (this.#isInTitle) this.#title += text;
    if (this.#invisibleDepth > 0) return;
    const buffer = this.#buffer;
    const words = text.trim();
    if (words !== "" && !this.#heading) this.#pendingId = undefined;
    if (this.#preformattedCount > 0) {
      buffer.addText(text.replace(/\n$/, ""));
      return buffer.addSeparator(text.endsWith("\n") ? "\n" : "");
    }
    if (!text.startsWith(words) || words === "") buffer.addSeparator(" ");
    buffer.addText(words.replace(/\s{2,}|[^\S ]/g, " "));
    if (!text.endsWith(words)) buffer.addSeparator(" ");
  }
}

/** Returns a function that gives the line of an offset in `text`, for ascending offsets. */
export function createLineCounter(text: string, firstLine = 1): (offset: number) => number {
  let line = firstLine;
  let lineEnd = text.indexOf("\n");
  return (offset) => {
    for (; lineEnd !== -1 && lineEnd < offset; line++) lineEnd = text.indexOf("\n", lineEnd + 1);
    return line;
  };
}

export function extractHtml(html: string): ExtractedDocument {
  const extractor = new HtmlExtractor({ getLine: createLineCounter(html) });
  extractor.write(html);
  return extractor.finish();
}
