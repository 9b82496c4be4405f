// The content of one column, and column balancing.
import type { Canvas } from "../../graphics/_canvas.ts";
import { EPSILON } from "../../text/_line_breaking.ts";
import { drawEntries, type Entry, type Fragment, sumHeights } from "../_fragment.ts";
import type { Theme } from "../theme/_theme.ts";

/** Between the body and the footnotes, in font sizes. */
const NOTES_GAP = 1.5;

/** A line of a footnote, with the body entry that references it. */
export interface NoteEntry extends Entry {
  readonly owner: Entry;
}

export class Column {
  readonly body: Entry[] = [];
  readonly notes: NoteEntry[] = [];
  bodyHeight = 0;
  /** Includes the gap above the footnotes. */
  notesHeight = 0;
  /** Whether the body starts with a table's repeated header. */
  hasRepeatedHeader = false;

  constructor(readonly theme: Theme, readonly height: number) {}

  get availableHeight(): number {
    return this.height - this.bodyHeight - this.notesHeight + EPSILON;
  }

  get isEmpty(): boolean {
    return this.body.length === 0 && this.notes.length === 0;
  }

  /**
   * Returns the height that a run of fragments needs besides its own: `space` or the repeated header
   * above `first`, and the repeated footer below `last` in place of the current one.
   */
  getOverhead(first: Fragment, space: number, last: Fragment = first): number {
    const previous = this.body.at(-1)?.fragment;
    const above = previous ? space : first.repeatedHeader?.height ?? 0;
    return above + (last.repeatedFooter?.height ?? 0) - (previous?.repeatedFooter?.height ?? 0);
  }

  add(entry: Entry): void {
    const { fragment } = entry;
    this.bodyHeight += this.getOverhead(fragment, entry.space) + fragment.height;
    if (this.body.length === 0 && fragment.repeatedHeader) {
      this.body.push({ fragment: fragment.repeatedHeader, space: 0 }, { ...entry, space: 0 });
      this.hasRepeatedHeader = true;
    } else this.body.push(entry);
  }

  /** Returns the height that `notes` would add to the footnote area. */
  measureNotes(notes: readonly Entry[]): number {
    let cost = notes[0] && this.notes.length === 0
      ? this.theme.size * NOTES_GAP - notes[0].space
      : 0;
    for (const { fragment, space } of notes) cost += space + fragment.height;
    return cost;
  }

  addNote(entry: NoteEntry): void {
    this.notesHeight += this.measureNotes([entry]);
    this.notes.push(entry);
  }

  draw(canvas: Canvas, x: number, top: number, width: number): void {
    const footer = this.body.at(-1)?.fragment.repeatedFooter;
    drawEntries(
      canvas,
      footer ? [...this.body, { fragment: footer, space: 0 }] : this.body,
      x,
      top,
    );
    if (this.notes.length === 0) return;
    const { size, palette } = this.theme;
    const y = top + this.height - this.notesHeight + size * NOTES_GAP;
    const left = this.notes[0]!.fragment.frame.side === "right" ? x + width * 0.7 : x;
    canvas.fillRect(left, y - size * 0.45, width * 0.3, 0.5, palette.muted);
    drawEntries(canvas, this.notes, x, y);
  }
}

/** Redistributes the content into `count` columns, minimizing the maximum height. */
export function balanceColumns(columns: readonly Column[], count: number): readonly Column[] {
  const { theme, height } = columns[0]!;
  const entries = columns.flatMap(({ body, hasRepeatedHeader: repeats }) =>
    body.slice(Number(repeats))
  );
  const fragments = new Set(entries.map(({ fragment }) => fragment));
  // Footnotes that overflowed from the previous page stay in the first column.
  const notes = Map.groupBy(
    columns.flatMap(({ notes }) => notes),
    ({ owner }) => fragments.has(owner.fragment) ? owner.fragment : entries[0]?.fragment,
  );
  const chains: Entry[][] = [];
  for (const [i, entry] of entries.entries()) {
    if (entries[i - 1]?.fragment.keepWithNext) chains.at(-1)!.push(entry);
    else chains.push([entry]);
  }

  function packColumns(limit: number): Column[] | undefined {
    const packed = [new Column(theme, height)];
    for (const chain of chains) {
      const chainNotes = chain.flatMap(({ fragment }) => notes.get(fragment) ?? []);
      const fitsInColumn = (column: Column): boolean => {
        const needed = sumHeights(chain) +
          column.getOverhead(chain[0]!.fragment, chain[0]!.space, chain.at(-1)!.fragment);
        return column.bodyHeight + needed <= limit + EPSILON &&
          needed + column.measureNotes(chainNotes) <= column.availableHeight;
      };
      if (!fitsInColumn(packed.at(-1)!)) {
        if (packed.push(new Column(theme, height)) > count || !fitsInColumn(packed.at(-1)!)) {
          return undefined;
        }
      }
      for (const entry of chain) packed.at(-1)!.add(entry);
      for (const note of chainNotes) packed.at(-1)!.addNote(note);
    }
    return packed;
  }

  let best = columns;
  for (let [low, high] = [0, height]; chains.length > 0 && high - low > 0.25;) {
    const packed = packColumns((low + high) / 2);
    if (packed) {
      best = packed;
      high = (low + high) / 2;
    } else low = (low + high) / 2;
  }
  return best;
}
