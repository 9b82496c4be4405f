import type { DocumentSection } from "./document.ts";

/** From the weakest. Of consecutive separators, only the strongest is written. */
const SEPARATORS = ["", " ", "\t", "\n"] as const;
type Separator = typeof SEPARATORS[number];
type SectionPosition = Pick<DocumentSection, "anchor" | "line">;

/** Collects text and separators, with none at the start or the end. */
export class TextBuffer {
  #text = "";
  #separator: Separator = "";

  addText(text: string): void {
    if (text === "") return;
    this.#text += this.#text === "" ? text : this.#separator + text;
    this.#separator = "";
  }

  addSeparator(separator: Separator): void {
    if (SEPARATORS.indexOf(separator) > SEPARATORS.indexOf(this.#separator)) {
      this.#separator = separator;
    }
  }

  /** Returns the text in NFC, without the soft hyphens that a reader does not see. */
  toString(): string {
    return this.#text.replaceAll("\xad", "").normalize().trim();
  }
}

/** Splits the text of a document at its headings. */
export class SectionBuilder {
  /** The text of the current section. */
  body: TextBuffer = new TextBuffer();
  readonly #sections: DocumentSection[] = [];
  #start: Omit<DocumentSection, "text">;

  constructor(position: SectionPosition = {}) {
    this.#start = position;
  }

  /** Starts a section, unless `heading` is blank. */
  addHeading(heading: string, { anchor, line }: SectionPosition): void {
    if (heading === "") return;
    this.finish();
    this.#start = { heading: heading.replace(/\s+/g, " ") };
    if (anchor) this.#start.anchor = anchor;
    if (line !== undefined) this.#start.line = line;
  }

  /** Ends the current section, and returns all of them. Further text starts one with no heading. */
  finish(): DocumentSection[] {
    const text = this.body.toString();
    if (text !== "" || this.#start.heading) this.#sections.push({ ...this.#start, text });
    this.body = new TextBuffer();
    this.#start = {};
    return this.#sections;
  }
}
