/** What a progress bar counts. */
export interface ProgressOptions {
  /** The amount of work. Without it there is a spinner in place of a bar. */
  total?: number;
  /** The text in front. */
  label?: string;
  /** `"bytes"` shows amounts as kB, MB and so on. Default: `"items"`. */
  unit?: "items" | "bytes";
}

/** A progress bar. Closing it removes it from the screen. */
export interface Progress extends Disposable {
  /** The amount done so far. */
  readonly done: number;
  /** Counts `amount` more as done. Default: 1. It is cheap enough for a tight loop. */
  advance(amount?: number): void;
  /** Changes the label or the total. A `total` that is passed as `undefined` makes it a spinner. */
  update(changes: Pick<ProgressOptions, "label" | "total">): void;
  /** Removes the bar. A second call does nothing. */
  close(): void;
}
