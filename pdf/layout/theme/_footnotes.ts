import { validateOptions } from "../../../_internal/validation.ts";
import { NOTE_OPTIONS } from "../_option_names.ts";
import type { Note } from "../_fragment.ts";
import type { Block, Span } from "../blocks.ts";

/** Spans with the same `note` object share one footnote, also where some of them were copied. */
const originalNotes = new WeakMap<object, object>();

/** The `onCopy` callback for a snapshot of blocks. */
export function recordOriginalNote(key: string | number, original: object, copy: object): void {
  if (key === "note") originalNotes.set(copy, original);
}

/** Numbers the footnotes of a document, in layout order. */
export class Footnotes {
  /** The notes that are numbered but not laid out. */
  readonly pending: { note: Note; blocks: Iterable<Block> }[] = [];
  readonly #known = new WeakMap<object, Note>();
  #count = 0;

  getOrCreateNote(content: NonNullable<Span["note"]>): Note {
    const isObject = typeof content === "object";
    const key = isObject ? originalNotes.get(content) ?? content : undefined;
    let note = key && this.#known.get(key);
    if (note) return note;
    if (isObject && "blocks" in content) validateOptions("lay out footnote", content, NOTE_OPTIONS);
    note = { number: ++this.#count, entries: [] };
    if (key) this.#known.set(key, note);
    this.pending.push({
      note,
      blocks: isObject && "blocks" in content
        ? content.blocks
        : [{ type: "paragraph", text: content }],
    });
    return note;
  }

  /** A number at least as wide as the next ones, for measuring. */
  get placeholderNumber(): number {
    return this.#count + 10;
  }
}
