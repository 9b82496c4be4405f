const CHUNK_LENGTH = 8192;

/** Replaces the text from `start` up to `end`. */
export interface Splice {
  start: number;
  end: number;
  text: string;
}

/** A chunked text buffer, so that an edit copies one chunk and not the whole text. */
export class SourceText {
  length: number;
  readonly #chunks: string[];
  #cachedText: string | undefined;
  /** The index and offset of the last used chunk. An edit reads close to where it writes. */
  #index = 0;
  #offset = 0;

  constructor(text: string) {
    this.length = text.length;
    this.#cachedText = text;
    this.#chunks = splitIntoChunks(text);
  }

  toString(): string {
    return this.#cachedText ??= this.#chunks.join("");
  }

  /** The character at `offset`, or `""` outside the text. */
  getChar(offset: number): string {
    if (offset < 0 || offset >= this.length) return "";
    return this.#seek(offset)[offset - this.#offset]!;
  }

  slice(start: number, end: number): string {
    let text = "";
    for (let offset = start; offset < Math.min(end, this.length); offset = start + text.length) {
      text += this.#seek(offset).slice(offset - this.#offset, end - this.#offset);
    }
    return text;
  }

  apply({ start, end, text }: Splice): void {
    const after = this.#seek(end).slice(end - this.#offset);
    const last = this.#index;
    const joined = this.#seek(start).slice(0, start - this.#offset) + text + after;
    const chunks = joined.length > 2 * CHUNK_LENGTH ? splitIntoChunks(joined) : [joined];
    this.#chunks.splice(this.#index, last - this.#index + 1, ...chunks);
    this.length += text.length - (end - start);
    this.#cachedText = undefined;
  }

  findLineStart(offset: number): number {
    while (!isLineEdge(this.getChar(offset - 1))) offset--;
    return offset;
  }

  /** Where the line of `offset` ends, before its break. */
  findLineEnd(offset: number): number {
    while (!isLineEdge(this.getChar(offset))) offset++;
    return offset;
  }

  findNextLine(offset: number): number {
    const end = this.findLineEnd(offset);
    return Math.min(this.length, end + (this.slice(end, end + 2) === "\r\n" ? 2 : 1));
  }

  /** Where the line before the one of `offset` ends. */
  findPreviousLineEnd(offset: number): number {
    const start = this.findLineStart(offset);
    return Math.max(0, start - (start > 1 && this.slice(start - 2, start) === "\r\n" ? 2 : 1));
  }

  getColumn(offset: number): number {
    return offset - this.findLineStart(offset);
  }

  skipSpaces(offset: number): number {
    while (isSpace(this.getChar(offset))) offset++;
    return offset;
  }

  skipSpacesBack(offset: number): number {
    while (isSpace(this.getChar(offset - 1))) offset--;
    return offset;
  }

  /** Whether only indentation comes before `offset` on its line. */
  startsLine(offset: number): boolean {
    return isLineEdge(this.getChar(this.skipSpacesBack(offset) - 1));
  }

  /** Whether at most a comment follows `offset` on its line. */
  endsLine(offset: number): boolean {
    const next = this.getChar(this.skipSpaces(offset));
    return next === "#" || isLineEdge(next);
  }

  /** The next offset that is neither white space nor a comment. */
  findNextToken(offset: number): number {
    while (offset < this.length && this.endsLine(offset)) offset = this.findNextLine(offset);
    return this.skipSpaces(offset);
  }

  /** The kind of line break in use at `offset`. */
  getLineBreak(offset: number): string {
    const here = this.findLineEnd(offset);
    const end = here < this.length ? here : this.findPreviousLineEnd(offset);
    return /^\r\n?/.exec(this.slice(end, end + 2))?.[0] ?? "\n";
  }

  #seek(offset: number): string {
    const chunks = this.#chunks;
    while (offset < this.#offset) this.#offset -= chunks[--this.#index]!.length;
    while (
      offset >= this.#offset + chunks[this.#index]!.length && this.#index < chunks.length - 1
    ) {
      this.#offset += chunks[this.#index++]!.length;
    }
    return chunks[this.#index]!;
  }
}

function splitIntoChunks(text: string): string[] {
  const length = Math.ceil(text.length / CHUNK_LENGTH) || 1;
  return Array.from({ length }, (_, i) => text.slice(i * CHUNK_LENGTH, (i + 1) * CHUNK_LENGTH));
}

function isLineEdge(char: string): boolean {
  return char === "\n" || char === "\r" || char === "";
}

function isSpace(char: string): boolean {
  return char === " " || char === "\t";
}
