import { fromLatin1 } from "../../_internal/runtime/encoding.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateInteger,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import { validateCoordinate } from "../_arguments.ts";
import { invertMatrix, type Matrix, multiplyMatrices, transformPoint } from "../_matrix.ts";
import { toAsciiUrl } from "../document/_file.ts";
import type { Link, PagePosition } from "../graphics/_canvas.ts";
import type {
  DrawOptions,
  ExtractTextOptions,
  OpenedPage,
  PdfPageImage,
  PdfTable,
  PdfWord,
} from "../opened.ts";
import type { PdfPage } from "../page.ts";
import {
  getViewport,
  normalizeRotation,
  type PageNode,
  type Rectangle,
  transformRectangle,
  type Viewport,
} from "../read/_page_tree.ts";
import { createDict, type Dict } from "../syntax/objects/_objects.ts";
import type { Store } from "../syntax/reader/_store.ts";
import { encodeTextString } from "../syntax/objects/_text_strings.ts";
import type { Drawings } from "./_drawings.ts";
import {
  extractImages,
  extractTables,
  extractWords,
  type PageExtractor,
  selectTextExtractor,
} from "./_extractors.ts";
import type { Guarantees } from "./_guarantees.ts";
import { addAnnotations, addContent, addResource, prepareContent } from "./_page_content.ts";
import type { PendingReads } from "./_pending_reads.ts";
import { StructureTree } from "./_structure_tree.ts";
import { findClaim } from "./conformance/_conformance.ts";
import { createSrgbColorSpace, findOutputProfile } from "./conformance/_color_spaces.ts";
import { SourceIndex } from "./merge/_source_index.ts";

const ACTION = "edit page";

const PRINT = 4;
const DRAW_OPTIONS: OptionNames<DrawOptions> = { under: true };

/** The state that the pages of an opened file share. */
export interface DocumentState {
  readonly store: Store;
  readonly pageNodes: readonly PageNode[];
  readonly guarantees: Guarantees;
  readonly drawings: Drawings;
  readonly reads: PendingReads;
  readonly signal: AbortSignal | undefined;
  /** Created when the first annotation is tagged. */
  structureTree?: StructureTree;
}

/** From a canvas that covers the page as it is shown, to the page's own space. */
export function getCanvasToPageMatrix({ height, matrix }: Viewport): Matrix {
  return multiplyMatrices([1, 0, 0, -1, 0, height], invertMatrix(matrix) ?? matrix);
}

export class OpenedFilePage implements OpenedPage {
  readonly number: number;
  readonly #parts: DocumentState;
  readonly #pageNode: PageNode;

  constructor(parts: DocumentState, index: number) {
    this.number = index + 1;
    this.#parts = parts;
    this.#pageNode = parts.pageNodes[index]!;
  }

  get #view(): Viewport {
    return getViewport(this.#parts.store, this.#pageNode);
  }

  get width(): number {
    return this.#view.width;
  }

  get height(): number {
    return this.#view.height;
  }

  get rotation(): number {
    return this.#view.rotation;
  }

  async text(options: ExtractTextOptions = {}): Promise<string> {
    return await this.#extract(selectTextExtractor(options));
  }

  words(): Promise<PdfWord[]> {
    return this.#extract(extractWords);
  }

  tables(): Promise<PdfTable[]> {
    return this.#extract(extractTables);
  }

  images(): Promise<PdfPageImage[]> {
    return this.#extract(extractImages);
  }

  #extract<T>(extractor: PageExtractor<T>): Promise<T> {
    const { reads, signal } = this.#parts;
    return reads.runRead(({ store, pageNodes }) => {
      signal?.throwIfAborted();
      return extractor(store, pageNodes[this.number - 1]!);
    });
  }

  rotate(degrees: number): void {
    if (validateCoordinate(ACTION, "degrees", degrees) % 90 !== 0) {
      throwInvalidArgument(ACTION, "degrees", "a multiple of 90", degrees, RangeError);
    }
    this.#parts.reads.prepareEdit();
    this.#pageNode.dict.set("Rotate", normalizeRotation(this.rotation + degrees));
  }

  draw(draw: (page: PdfPage) => void, options: DrawOptions = {}): void {
    validateType("draw on page", "draw", draw, "function");
    validateOptions("draw on page", options, DRAW_OPTIONS);
    const { store, drawings, guarantees, reads } = this.#parts;
    const view = this.#view;
    const drawing = drawings.start(view.width, view.height, this.number);
    if (draw(drawing.copyPage) as unknown instanceof Promise) {
      throw new TypeError(
        "Cannot draw on page: `draw` must be synchronous, and must not be an async function; " +
          "await fonts and images before the call",
      );
    }
    const matrix = getCanvasToPageMatrix(view);
    const links = drawing.canvas.links.map((link) => this.#link(link, matrix));
    reads.prepareEdit();
    prepareContent(store, this.#pageNode);
    const name = addResource(store, this.#pageNode, "XObject", drawings.commit(drawing, matrix));
    // In a tagged file, content outside the structure tree must be marked as an artifact.
    const operators = guarantees.isTagged ? `/Artifact BMC\n${name} Do\nEMC\n` : `${name} Do\n`;
    addContent(store, this.#pageNode, operators, options.under ?? false);
    this.#declareBlendingColorSpace();
    this.#addLinks(links);
  }

  /** From part 2 on, PDF/A requires one for transparency, unless the file has an output intent. */
  #declareBlendingColorSpace(): void {
    const { store, guarantees } = this.#parts;
    const page = this.#pageNode.dict;
    if ((findClaim(guarantees.claims, "PDF/A")?.part ?? 1) === 1) return;
    if (findOutputProfile(store, store.catalog) || store.getPath(page, "Group", "CS")) return;
    const group = createDict({ S: "Transparency", CS: createSrgbColorSpace(guarantees.pool) });
    page.set("Group", new Map([...store.dict(page.get("Group")) ?? [], ...group]));
  }

  #addLinks(links: readonly Dict[]): void {
    const parts = this.#parts;
    const refs = links.map((link) => parts.store.add(link));
    addAnnotations(parts.store, this.#pageNode, refs);
    if (refs.length === 0 || !parts.guarantees.isTagged) return;
    SourceIndex.invalidate(parts.store);
    parts.structureTree ??= new StructureTree(parts.store);
    for (const ref of refs) parts.structureTree.tagAnnotation("Link", this.#pageNode, ref);
  }

  #link({ rect, target }: Link, matrix: Matrix): Dict {
    const { store, pageNodes } = this.#parts;
    const Rect = transformRectangle(rect as Rectangle, matrix);
    const link = createDict({ Type: "Annot", Subtype: "Link", Rect, Border: [0, 0, 0], F: PRINT });
    if (this.#parts.guarantees.isTagged) {
      const description = "url" in target ? target.url || "#" : `#${(target as PagePosition).page}`;
      link.set("Contents", encodeTextString(description));
    }
    if ("url" in target) {
      return link.set("A", createDict({ S: "URI", URI: fromLatin1(toAsciiUrl(target.url)) }));
    }
    const { page, y } = target as PagePosition;
    const pageNode = pageNodes[validateInteger(ACTION, "page", page, 1, pageNodes.length) - 1]!;
    const view = getViewport(store, pageNode);
    return link.set("Dest", [
      pageNode.ref,
      "XYZ",
      ...transformPoint(getCanvasToPageMatrix(view), 0, view.height - y),
      null,
    ]);
  }
}
