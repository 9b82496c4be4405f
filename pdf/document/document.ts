import { createSnapshot } from "../../_internal/snapshot.ts";
import { validateInteger, validateOptions, validateType } from "../../_internal/validation.ts";
import { validateCoordinate } from "../_arguments.ts";
import { Canvas } from "../graphics/_canvas.ts";
import { PdfFile } from "./_file.ts";
import { validateMetadata } from "./_metadata.ts";
import { BOOKMARK_OPTIONS, DOCUMENT_OPTIONS, PAGE_OPTIONS } from "./_option_names.ts";
import type { Bookmark } from "./_outline.ts";
import { Page } from "./_canvas_page.ts";
import { getPointsPerUnit, resolvePageSize } from "./_page_size.ts";
import { Resources } from "../graphics/_resources.ts";
import type { PdfPage } from "../page.ts";
import type { BookmarkOptions, FileOptions, PageOptions, PdfDocumentOptions } from "./options.ts";

const ACTION = "add bookmark";

/** Pages that are drawn on by coordinates, in any order, and then saved. */
export class PdfDocument {
  readonly #options: PdfDocumentOptions;
  readonly #scale: number;
  readonly #resources = new Resources();
  readonly #canvases: Canvas[] = [];
  readonly #pages: PdfPage[] = [];
  readonly #bookmarks: Bookmark[] = [];

  /** Starts a document without pages. */
  constructor(options: PdfDocumentOptions = {}) {
    if ((options as FileOptions)?.accessible) {
      throw new TypeError(
        "Cannot create PdfDocument: `accessible` requires a document structure; use renderPdf",
      );
    }
    validateOptions("create PDF", options, DOCUMENT_OPTIONS);
    validateMetadata(options);
    this.#options = createSnapshot({ ...options });
    this.#scale = getPointsPerUnit(options.unit);
    resolvePageSize(options.size ?? "A4", false, this.#scale);
  }

  /** The pages so far. */
  get pages(): readonly PdfPage[] {
    return this.#pages;
  }

  /**
   * Appends a page.
   *
   * @returns The new page, which can be drawn on until the document is saved for the last time.
   */
  addPage(options: PageOptions = {}): PdfPage {
    validateOptions("add page", options, PAGE_OPTIONS);
    const { size = this.#options.size ?? "A4", landscape = this.#options.landscape } = options;
    const canvas = new Canvas(
      this.#resources,
      ...resolvePageSize(size, landscape ?? false, this.#scale),
    );
    const page = new Page(canvas, this.#scale, this.#canvases.push(canvas), this.#options.language);
    this.#pages.push(page);
    return page;
  }

  /** Adds an entry to the outline that viewers show beside the pages. */
  bookmark(title: string, options: BookmarkOptions = {}): void {
    validateOptions(ACTION, options, BOOKMARK_OPTIONS);
    const { page = Math.max(1, this.#pages.length), top = 0, level = 1 } = options;
    this.#bookmarks.push({
      title: validateType(ACTION, "title", title, "string"),
      page: validateInteger(ACTION, "page", page, 1, 1e7),
      y: validateCoordinate(ACTION, "top", top) * this.#scale,
      level: validateInteger(ACTION, "level", level, 1, 32),
    });
  }

  /**
   * Serializes the document as it is at the call. It can be drawn on and saved again.
   *
   * @returns The bytes of the file.
   * @throws {RangeError} If there is no page, or a link or bookmark refers to a missing page.
   */
  async save(): Promise<Uint8Array<ArrayBuffer>> {
    if (this.#canvases.length === 0) {
      throw new RangeError("Cannot save PDF: it has no page; call addPage first");
    }
    const file = new PdfFile(this.#resources, this.#options);
    const bookmarks = [...this.#bookmarks];
    let canvases = this.#canvases;
    if (file.mustStart) {
      // The caller can go on drawing during the `await`.
      canvases = canvases.map((canvas) => canvas.createSnapshot());
      await file.start();
    }
    for (const canvas of canvases) file.addPage(canvas);
    return file.finish(bookmarks);
  }
}
