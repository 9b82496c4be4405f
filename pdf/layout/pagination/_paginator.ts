import { EPSILON } from "../../text/_line_breaking.ts";
import { balanceColumns, Column, type NoteEntry } from "./_column.ts";
import { addDecoration, FragmentSink } from "../_fragment_sink.ts";
import type { Pages } from "./_pages.ts";
import { collectNotes, type Entry, type Fragment, type Note } from "../_fragment.ts";
import type { Theme } from "../theme/_theme.ts";

/** The maximum part of a column that overflowing footnotes take while the body continues. */
const MAX_OVERFLOW_RATIO = 0.6;

/** Returns the unplaced `notes`, and those that they reference. */
function listUnplacedNotes(notes: readonly Note[]): Note[] {
  const all = new Set(notes);
  for (const note of all) collectNotes(note.entries)?.forEach((inner) => all.add(inner));
  return [...all].filter(({ entries }) => entries.length > 0);
}

/** Returns how many trailing lines may overflow. A note starts in its reference's column. */
function countDeferrableLines(notes: readonly Note[]): number {
  const count = notes.at(-1)?.entries.length ?? 0;
  return count > 3 ? count - 2 : 0;
}

/**
 * Distributes fragments into columns. Buffers one column, or one page if `balanceColumns` is set.
 */
export class Paginator extends FragmentSink {
  readonly #pages: Pages;
  readonly #theme: Theme;
  #column: Column;
  #fullColumns: Column[] = [];
  /** The entries that are kept with the next fragment. */
  #chain: Entry[] = [];
  #chainHeight = 0;
  /** The footnote lines that are not placed yet. */
  readonly #overflowNoteLines: NoteEntry[] = [];

  constructor(pages: Pages, theme: Theme) {
    super(pages.columnHeight);
    this.#pages = pages;
    this.#theme = theme;
    this.#column = new Column(theme, this.height);
  }

  protected acceptEntry(entry: Entry): void {
    this.#chainHeight += entry.fragment.height + (this.#chain.length > 0 ? entry.space : 0);
    this.#chain.push(entry);
    if (!entry.fragment.keepWithNext || this.#chainHeight > this.height) this.#flushChain();
  }

  breakPage(): void {
    this.flushBuffer();
    this.#flushChain();
    const { body } = this.#column;
    const anchors = body.length > 0 && this.takeAnchors();
    if (anchors) body.push(addDecoration(body.pop()!, anchors));
    while (!this.#column.isEmpty) this.#endColumn(true);
    if (this.#fullColumns.length > 0) {
      this.#drawColumns(balanceColumns(this.#fullColumns, this.#pages.columnCount));
    }
    this.#pages.endPage();
    this.#startColumn();
  }

  /** The height of a column can differ from page to page. */
  #startColumn(): void {
    this.height = this.#pages.columnHeight;
    this.#column = new Column(this.#theme, this.height);
  }

  /** Returns the height that this column must reserve for the first lines of the footnotes. */
  #getRequiredNoteHeight(input: readonly Note[] | undefined): number {
    const notes = input ? listUnplacedNotes(input) : [];
    if (notes.length === 0) return 0;
    const lines = [...this.#overflowNoteLines, ...notes.flatMap(({ entries }) => entries)];
    return this.#column.measureNotes(lines.slice(0, lines.length - countDeferrableLines(notes)));
  }

  #flushChain(): void {
    const chain = this.#chain;
    if (chain.length === 0) return;
    const first = chain[0]!;
    const last = chain[chain.length - 1]!.fragment;
    const { height, minHeight = height, splitsEagerly: eager } = last;
    const noteHeight = this.#getRequiredNoteHeight(collectNotes(chain));
    const repeatedHeight = (first.fragment.repeatedHeader?.height ?? 0) +
      (last.repeatedFooter?.height ?? 0);
    const fitsWhole = this.#chainHeight + repeatedHeight <= this.height + EPSILON;
    const needed = this.#chainHeight + (fitsWhole && !eager ? noteHeight : minHeight - height);
    const { body, availableHeight: free } = this.#column;
    const overhead = this.#column.getOverhead(first.fragment, first.space, last);
    if (body.length > 0 && needed <= this.height + EPSILON && overhead + needed > free) {
      this.#endColumn();
    }
    for (const entry of chain) this.#placeEntry(entry);
    this.#chain = [];
    this.#chainHeight = 0;
    if (noteHeight === 0 || this.#column.notes.length === 0) return;
    this.#placeNotes();
    if (this.#overflowNoteLines.length > 0) this.#endColumn();
  }

  /** Returns the part of `fragment` that fits in this column, and the remainder. */
  #splitToFit(fragment: Fragment, space: number): [Fragment, Fragment?] | undefined {
    const column = this.#column;
    const availableHeight = column.availableHeight - column.getOverhead(fragment, space);
    const noteHeight = this.#getRequiredNoteHeight(fragment.notes);
    if (fragment.height + noteHeight <= availableHeight) return [fragment];
    const heightWithoutNotes = availableHeight - Math.min(noteHeight, availableHeight / 2);
    const parts = fragment.height > heightWithoutNotes
      ? fragment.split?.(heightWithoutNotes)
      : undefined;
    if (parts || !column.isEmpty) return parts;
    // The column is empty, so the fragment is placed and its footnotes overflow.
    const forced = fragment.height <= availableHeight
      ? [fragment] as [Fragment]
      : fragment.split?.(availableHeight);
    if (forced) return forced;
    throw new RangeError(
      `Cannot fit a line in the ${this.height.toFixed(0)} points between the margins; ` +
        `use a larger page, smaller margins or a smaller font`,
    );
  }

  #placeEntry(original: Entry): void {
    let { decorations } = original;
    for (let fragment: Fragment | undefined = original.fragment; fragment !== undefined;) {
      const parts = this.#splitToFit(fragment, original.space);
      if (parts) {
        const entry = parts[0] === original.fragment
          ? original
          : { fragment: parts[0], space: original.space, decorations };
        this.#column.add(entry);
        if (entry.fragment.notes) this.#takeNotes(entry);
        decorations = undefined;
        fragment = parts[1];
      }
      if (fragment !== undefined) this.#endColumn();
    }
  }

  #takeNotes(owner: Entry): void {
    const notes = listUnplacedNotes(owner.fragment.notes!);
    if (notes.length === 0) return;
    const spare = countDeferrableLines(notes);
    for (const note of notes) {
      for (const entry of note.entries) this.#overflowNoteLines.push({ ...entry, owner });
      note.entries = [];
    }
    this.#placeNotes(this.#overflowNoteLines.length - spare);
  }

  /** Places up to `maxCount` pending footnote lines, and leaves `reserve` points free. */
  #placeNotes(maxCount = this.#overflowNoteLines.length, reserve = 0): void {
    const column = this.#column;
    const lines = this.#overflowNoteLines;
    const availableHeight = column.availableHeight - reserve;
    let count = 0;
    while (count < maxCount && column.measureNotes(lines.slice(0, count + 1)) <= availableHeight) {
      count++;
    }
    // Avoids a widow line.
    if (count > 1 && count === lines.length - 1 && maxCount > count) count--;
    for (const line of lines.splice(0, count || Number(column.isEmpty))) column.addNote(line);
  }

  /** With `isLast`, a final page is buffered for balancing. */
  #endColumn(isLast = false): void {
    this.#placeNotes();
    this.#fullColumns.push(this.#column);
    const ends = this.#fullColumns.length === this.#pages.columnCount &&
      !(isLast && this.#overflowNoteLines.length === 0);
    if (ends || !this.#theme.balanceColumns) this.#drawColumns(this.#fullColumns);
    this.#startColumn();
    this.#placeNotes(undefined, this.height * (1 - MAX_OVERFLOW_RATIO));
  }

  #drawColumns(columns: readonly Column[]): void {
    for (const column of columns) {
      const { canvas, x, y } = this.#pages.nextColumn();
      column.draw(canvas, x, y, this.#pages.columnWidth);
      this.#pages.endColumn();
    }
    this.#fullColumns = [];
  }
}
