// Turns what is drawn with a `PdfPage` into form XObjects of an opened file.
import type { Matrix } from "../_matrix.ts";
import { Page } from "../document/_canvas_page.ts";
import { PdfFile } from "../document/_file.ts";
import { Canvas } from "../graphics/_canvas.ts";
import { Resources } from "../graphics/_resources.ts";
import { listPages } from "../read/_page_tree.ts";
import { createDict, type Ref, Stream } from "../syntax/objects/_objects.ts";
import { Store } from "../syntax/reader/_store.ts";
import { ObjectCopier } from "./_object_copier.ts";
import type { Guarantees } from "./_guarantees.ts";

const NO_LIMITS = { maxDepth: 1000, maxObjects: Infinity, maxInflatedBytes: Infinity };

export interface Drawing {
  readonly canvas: Canvas;
  readonly copyPage: Page;
}

/** Drawings are written lazily, so that those of many pages share one subset of each font. */
export class Drawings {
  #resources = new Resources();
  readonly #pending = new Map<Resources, { ref: Ref; canvas: Canvas; matrix: Matrix }[]>();

  constructor(readonly store: Store, readonly guarantees: Guarantees) {}

  /** Starts an empty drawing, which has no effect until `commit`. */
  start(width: number, height: number, number: number): Drawing {
    const canvas = new Canvas(this.#resources, width, height);
    return { canvas, copyPage: new Page(canvas, 1, number, undefined) };
  }

  /** `matrix` is the form XObject's `Matrix`. Links are not included. */
  commit({ canvas, canvas: { resources } }: Drawing, matrix: Matrix): Ref {
    const ref = this.store.add(null);
    canvas.links.length = 0;
    this.#pending.getOrInsert(resources, []).push({ ref, canvas, matrix });
    this.store.defer(ref, () => this.#write(resources));
    return ref;
  }

  /** Writes the drawings as pages of a temporary file, and copies those as form XObjects. */
  #write(resources: Resources): void {
    const pending = this.#pending.get(resources);
    if (!pending) return;
    this.#pending.delete(resources);
    if (resources === this.#resources) this.#resources = new Resources();
    const file = new PdfFile(resources, {});
    for (const { canvas } of pending) file.addPage(canvas);
    const written = new Store(NO_LIMITS, file.finish([]));
    const copier = new ObjectCopier(written, this.guarantees.pool);
    for (const [i, { dict: page }] of listPages(written).entries()) {
      const { ref, canvas, matrix } = pending[i]!;
      const content = written.stream(page.get("Contents"))!;
      const dict = createDict({
        Type: "XObject",
        Subtype: "Form",
        BBox: [0, 0, canvas.width, canvas.height],
        Matrix: [...matrix],
        Resources: copier.copy(page.get("Resources")),
        Filter: content.dict.get("Filter"),
      });
      this.store.set(ref, new Stream(dict, content.data));
    }
    for (const { ref } of pending) this.guarantees.drawingRules.adaptDrawing(ref);
  }
}
