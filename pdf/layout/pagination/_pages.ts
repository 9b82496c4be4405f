import { Canvas } from "../../graphics/_canvas.ts";
import { PdfFile } from "../../document/_file.ts";
import type { FormField } from "../../document/_form.ts";
import { validateMetadata } from "../../document/_metadata.ts";
import type { Insert } from "../../document/_page_order.ts";
import type { Bookmark } from "../../document/_outline.ts";
import { Page } from "../../document/_canvas_page.ts";
import { Resources } from "../../graphics/_resources.ts";
import type { Tag } from "../../graphics/_tags.ts";
import type { PdfRef } from "../../syntax/objects/values.ts";
import {
  type BodyExtent,
  PageGeometry,
  type PlacedSlot,
  type RunningKind,
} from "./_page_geometry.ts";
import type { Theme } from "../theme/_theme.ts";
import type { PageContext, SectionBlock } from "../blocks.ts";
import type { LayoutOptions } from "../options.ts";

const OVERLAYS_PER_CHUNK = 64;

/** An offset in a page's content stream that is filled once all pages are known. */
interface Placeholder {
  readonly offset: number;
  fill(canvas: Canvas): void;
}

interface Overlay {
  readonly ref: PdfRef;
  readonly page: number;
  readonly paper: [number, number];
  /** The slots that contain the page count. */
  readonly slots: readonly PlacedSlot[];
  /** A page with placeholders is buffered until the end. */
  readonly deferred?: { canvas: Canvas; placeholders: readonly Placeholder[] };
}

/** The pages of a flowing document: their geometry, their headers and footers, and their file. */
export class Pages {
  readonly #options: LayoutOptions;
  readonly #theme: Theme;
  #geometry: PageGeometry;
  /** The extent of the current page, or of the next one between pages. */
  #body: BodyExtent;
  /** The slots of the current page that are drawn once the page count is known. */
  readonly #deferredSlots: PlacedSlot[] = [];
  /** The titles of the first level 1 heading on the current page, and of the last one so far. */
  #firstHeading: string | undefined;
  #lastHeading: string | undefined;
  readonly #resources = new Resources();
  readonly #file: PdfFile;
  readonly #bookmarks: Bookmark[] = [];
  /** The reserved content streams for the page count and for references to later pages. */
  readonly #overlays: Overlay[] = [];
  readonly #inserts: Insert[] = [];
  /** The fields of the current page. */
  readonly #fields: FormField[] = [];
  readonly #placeholders: Placeholder[] = [];
  /** The count of numbered pages, once unnumbered pages are inserted. */
  #numbered: number | undefined;
  #canvas: Canvas | undefined;
  #column = 0;
  #pagesTaken = 0;

  constructor(options: LayoutOptions, theme: Theme) {
    validateMetadata(options);
    this.#options = options;
    this.#file = new PdfFile(this.#resources, options);
    this.#theme = theme;
    this.#geometry = new PageGeometry(options, theme);
    this.#body = this.#geometry.measureBody(this.#context);
  }

  get columnWidth(): number {
    return this.#geometry.columnWidth;
  }

  get columnHeight(): number {
    return this.#body.height;
  }

  get columnCount(): number {
    return this.#geometry.columnEdges.length;
  }

  get geometry(): PageGeometry {
    return this.#geometry;
  }

  /** Applies from the next page. The current page must have ended. */
  setGeometry(geometry: PageGeometry): void {
    this.#geometry = geometry;
    this.#body = geometry.measureBody(this.#context);
  }

  startSection({ type: _, ...settings }: SectionBlock): void {
    const changes = Object.entries(settings).filter(([, value]) => value !== undefined);
    const options = { ...this.#geometry.options, ...Object.fromEntries(changes) };
    this.setGeometry(new PageGeometry(options, this.#theme));
  }

  /** It is `undefined` on an inserted page, which has no number. */
  get #context(): PageContext | undefined {
    if (this.#numbered !== undefined) return undefined;
    return { pageNumber: this.#number, heading: this.#firstHeading ?? this.#lastHeading };
  }

  /** Returns the drawing interface of the current page, which reports `size` as its own. */
  createDrawingPage(canvas: Canvas, size: { width: number; height: number } = canvas): Page {
    return new Page(canvas, this.#theme.scale, this.#number, this.#options.language, size);
  }

  start(): Promise<void> {
    return this.#file.start();
  }

  /** The root structure element, in a tagged file. */
  get tag(): Tag | undefined {
    return this.#file.tag;
  }

  /** The number of the page that is being drawn. */
  get #number(): number {
    return this.#file.pageCount + 1;
  }

  /** Returns the origin of the next column, and starts a page if needed. */
  nextColumn(): { canvas: Canvas; x: number; y: number } {
    this.#canvas ??= this.#startPage();
    const canvas = this.#canvas;
    return { canvas, x: this.#geometry.columnEdges[this.#column++]!, y: this.#body.top };
  }

  endColumn(): void {
    if (this.#column === this.columnCount) this.endPage();
  }

  /** Records a heading at `y` on the page that is being drawn. */
  addBookmark(title: string, level: number, y: number): Bookmark {
    const bookmark = { title, level, page: this.#number, y };
    this.#bookmarks.push(bookmark);
    if (level === 1) {
      this.#firstHeading ??= title;
      this.#lastHeading = title;
    }
    return bookmark;
  }

  addField(field: FormField): void {
    this.#fields.push(field);
  }

  /** Adds a placeholder at the current offset of the current page. */
  addPlaceholder(fill: Placeholder["fill"]): void {
    this.#placeholders.push({ offset: this.#canvas!.graphics.length, fill });
  }

  /** The number of finished pages. */
  get count(): number {
    return this.#file.pageCount;
  }

  /** Inserts the pages that `draw` produces after page `after`, without page numbers. */
  *insert(after: number, geometry: PageGeometry, draw: Iterable<void>): Generator<void> {
    const first = this.count;
    this.#numbered ??= first;
    this.setGeometry(geometry);
    yield* draw;
    if (this.count > first) this.#inserts.push({ after, count: this.count - first });
  }

  #startPage(): Canvas {
    const canvas = new Canvas(this.#resources, ...this.#geometry.paper);
    // An overlay starts from the initial graphics state.
    canvas.graphics.text("q\n");
    canvas.needsMarks = this.tag !== undefined;
    const { onPage } = this.#options;
    if (onPage) canvas.drawArtifact(() => onPage(this.createDrawingPage(canvas)));
    if (!this.#hasHeaderFunction) this.#drawRunning(canvas, "header");
    return canvas;
  }

  /** Such a header is drawn after the body, since it depends on the page's headings. */
  get #hasHeaderFunction(): boolean {
    return typeof this.#geometry.options.header === "function";
  }

  #drawSlot(canvas: Canvas, { kind, slot, y }: PlacedSlot, page: number, pages: number): void {
    const subtype = kind === "header" ? "Header" : "Footer";
    const opening = `/Artifact<</Type/Pagination/Subtype/${subtype}>>BDC`;
    canvas.drawMarked(opening, () => slot.draw(canvas, y, page, pages));
  }

  #drawRunning(canvas: Canvas, kind: RunningKind): void {
    for (const placed of this.#geometry.placeSlots(kind, this.#context, this.#body)) {
      const { slot, y } = placed;
      if (slot.isNumbered && this.#numbered !== undefined) continue;
      if (slot.needsTotal) this.#deferredSlots.push(placed);
      else this.#drawSlot(canvas, placed, this.#number, 0);
      if (slot.needsTotal && slot.hasLinks) {
        // Link annotations cannot be deferred, so they are positioned with an estimated page count.
        const draft = new Canvas(this.#resources, ...this.#geometry.paper);
        slot.draw(draft, y, this.#number, this.#number);
        canvas.links.push(...draft.links);
      }
    }
  }

  endPage(): void {
    const canvas = this.#canvas;
    if (canvas === undefined) return;
    if (this.#hasHeaderFunction) this.#drawRunning(canvas, "header");
    this.#drawRunning(canvas, "footer");
    canvas.graphics.text("Q\n");
    const page = this.#number;
    for (const [name, y] of canvas.anchors) {
      if (!this.#file.anchors.has(name)) this.#file.anchors.set(name, { page, y });
    }
    const deferred = this.#placeholders.length > 0
      ? { canvas, placeholders: this.#placeholders.splice(0) }
      : undefined;
    const { paper } = this.#geometry;
    const slots = this.#deferredSlots.splice(0);
    const ref = slots.length > 0 || deferred ? this.#file.writer.reserve() : undefined;
    if (ref) this.#overlays.push({ ref, page, paper, slots, deferred });
    const pageCanvas = deferred ? new Canvas(this.#resources, ...paper) : canvas;
    if (deferred) { for (const link of canvas.links) pageCanvas.links.push(link); }
    this.#file.addPage(pageCanvas, ref, this.#fields.splice(0));
    this.#canvas = undefined;
    this.#column = 0;
    this.#firstHeading = undefined;
    this.#body = this.#geometry.measureBody(this.#context);
    this.#options.onProgress?.(this.#file.pageCount);
  }

  /** Returns the bytes of the pages finished since the last call, if there are any. */
  takeBytes(): Uint8Array<ArrayBuffer> | undefined {
    if (this.#pagesTaken === this.#file.pageCount) return undefined;
    this.#pagesTaken = this.#file.pageCount;
    return this.#file.writer.take();
  }

  /** Yields the remaining bytes of the file. */
  *finish(): Generator<Uint8Array<ArrayBuffer>> {
    if (this.#file.pageCount === 0) {
      this.nextColumn();
      this.endPage();
    }
    for (const [i, { ref, page, paper, slots, deferred }] of this.#overlays.entries()) {
      const canvas = new Canvas(this.#resources, ...paper);
      if (deferred) fillPlaceholders(canvas, deferred.canvas, deferred.placeholders);
      canvas.needsMarks = this.tag !== undefined;
      for (const slot of slots) this.#drawSlot(canvas, slot, page, this.#numbered ?? this.count);
      this.#file.writeContent(canvas, ref);
      if ((i + 1) % OVERLAYS_PER_CHUNK === 0) yield this.#file.writer.take();
    }
    yield this.#file.finish(this.#bookmarks, this.#inserts);
  }
}

function fillPlaceholders(
  target: Canvas,
  deferred: Canvas,
  placeholders: readonly Placeholder[],
): void {
  const content = deferred.content();
  let from = 0;
  for (const { offset, fill } of placeholders) {
    target.graphics.bytes(content.subarray(from, from = offset));
    target.withSavedState(() => {
      target.graphics.text("0 g 0 G 1 w 0 Tc 0 Tw 0 Tr\n");
      fill(target);
    });
  }
  target.graphics.bytes(content.subarray(from));
  for (const [name, image] of deferred.images) target.images.set(name, image);
}
