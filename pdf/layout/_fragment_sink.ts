// Receives fragments and collapses the space between them, before pagination.
import type { Entry, Fragment, Frame, Painter } from "./_fragment.ts";
import type { Page } from "../document/_canvas_page.ts";
import type { FormField } from "../document/_form.ts";
import type { Canvas } from "../graphics/_canvas.ts";
import type { Theme } from "./theme/_theme.ts";
import type { Block } from "./blocks.ts";

/** The state and services that the layout of a block needs. */
export interface LayoutContext {
  readonly theme: Theme;
  readonly sink: FragmentSink;
  readonly pages: {
    /** The height of a page column, also in a nested flow. */
    readonly columnHeight: number;
    addField(field: FormField): void;
    createDrawingPage(canvas: Canvas, size: { width: number; height: number }): Page;
  };
  /** Lays out `blocks` in the same flow. */
  layOutBlocks(blocks: Iterable<Block> | AsyncIterable<Block>, frame: Frame): AsyncGenerator<void>;
  /** Lays out pending footnotes. It must run before the fragments that reference them are added. */
  layOutFootnotes(): Promise<void> | undefined;
  /** Lays out `blocks` in a nested flow, as for a table cell. */
  layOutNested(blocks: Iterable<Block>, frame: Frame, theme: Theme): Promise<Entry[]>;
}

/** The fragments of a group or table that is being laid out. */
interface Scope {
  /** The index of its first entry in the buffer, while it is kept together. */
  start: number | undefined;
  height: number;
}

export abstract class FragmentSink {
  #space = 0;
  #spaceFixed = false;
  #decorations: ((fragment: Fragment) => Painter)[] = [];
  #anchors: string[] = [];
  readonly #scopes: Scope[] = [];
  /** The entries whose `keepWithNext` an open scope may still set. */
  readonly #buffer: Entry[] = [];

  /** `height` is the maximum height of a placed fragment. */
  constructor(public height: number) {}

  protected abstract acceptEntry(entry: Entry): void;

  /** Ends the page, unless it is empty. */
  abstract breakPage(): void;

  /** Requests space before the next fragment. Requests collapse to the largest. */
  requestSpace(points: number): void {
    if (!this.#spaceFixed) this.#space = Math.max(this.#space, points);
  }

  /** Sets the space before the next fragment, overriding all requests. */
  setFixedSpace(points: number): void {
    this.#space = points;
    this.#spaceFixed = true;
  }

  /** Attaches a decoration to the next fragment. */
  attachDecoration(decoration: (fragment: Fragment) => Painter): void {
    this.#decorations.push(decoration);
  }

  get hasDecorations(): boolean {
    return this.#decorations.length > 0;
  }

  /** Adds a link destination at the next fragment. */
  addAnchor(name: string): void {
    this.#anchors.push(name);
  }

  /** Returns a painter that records the pending anchors, if there are any. */
  protected takeAnchors(): Painter | undefined {
    if (this.#anchors.length === 0) return undefined;
    const names = this.#anchors.splice(0);
    return (canvas, _x, y) => names.forEach((name) => canvas.anchor(name, y));
  }

  add(fragment: Fragment): void {
    const anchors = this.takeAnchors();
    if (anchors) this.attachDecoration(() => anchors);
    const decorations = this.hasDecorations
      ? this.#decorations.splice(0).map((decorate) => decorate(fragment))
      : undefined;
    const entry = { fragment, space: this.#space, decorations };
    this.#space = 0;
    this.#spaceFixed = false;
    if (this.#scopes.length === 0) return this.acceptEntry(entry);
    for (const scope of this.#scopes) {
      scope.height += fragment.height + (scope.start === this.#buffer.length ? 0 : entry.space);
      if (scope.height > this.height) scope.start = undefined;
    }
    this.#buffer.push(entry);
    const firstKept = this.#scopes.find(({ start }) => start !== undefined)?.start;
    this.#releaseEntries(firstKept ?? this.#buffer.length - 1);
  }

  /** With `keepTogether`, the fragments up to `endScope` share a column if they fit in one. */
  beginScope(keepTogether: boolean): void {
    this.#scopes.push({ start: keepTogether ? this.#buffer.length : undefined, height: 0 });
  }

  /** `closing` is added directly below the last fragment, in the same column. */
  endScope(closing?: Fragment): void {
    if (closing) {
      this.#keepWithNext(this.#buffer.length - 1);
      this.setFixedSpace(0);
      this.add(closing);
    }
    const { start = Infinity } = this.#scopes.pop()!;
    for (let i = start; i < this.#buffer.length - 1; i++) this.#keepWithNext(i);
    if (this.#scopes.length === 0) this.flushBuffer();
  }

  #keepWithNext(index: number): void {
    const entry = this.#buffer[index];
    if (!entry) return;
    this.#buffer[index] = { ...entry, fragment: { ...entry.fragment, keepWithNext: true } };
  }

  #releaseEntries(count: number): void {
    for (const scope of this.#scopes) {
      if (scope.start !== undefined) scope.start = Math.max(0, scope.start - count);
    }
    for (const entry of this.#buffer.splice(0, count)) this.acceptEntry(entry);
  }

  protected flushBuffer(): void {
    this.#releaseEntries(this.#buffer.length);
  }
}

export function addDecoration(entry: Entry, decoration: Painter): Entry {
  return { ...entry, decorations: [...entry.decorations ?? [], decoration] };
}

/** Collects the content of a cell or a footnote. */
export class NestedFlow extends FragmentSink {
  readonly #entries: Entry[] = [];

  protected acceptEntry({ fragment: original, space, decorations }: Entry): void {
    for (let fragment: Fragment | undefined = original; fragment;) {
      const parts: [Fragment, Fragment?] =
        fragment.height > this.height && fragment.split?.(this.height) ||
        [fragment];
      this.#entries.push(
        fragment === original
          ? { fragment: parts[0], space, decorations }
          : { fragment: parts[0], space: 0 },
      );
      fragment = parts[1];
    }
  }

  breakPage(): void {}

  finish(): Entry[] {
    const anchors = this.takeAnchors();
    const last = this.#entries.pop();
    if (last) this.#entries.push(anchors ? addDecoration(last, anchors) : last);
    return this.#entries;
  }
}
