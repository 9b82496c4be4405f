// Runs the interpreter on a page's content and its visible annotations.
import { multiplyMatrices } from "../../_matrix.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { getAppearance, isHidden } from "../_annotations.ts";
import { readPageContent } from "../_content.ts";
import { getPageAttribute, getViewport, type PageNode } from "../_page_tree.ts";
import { CollectionNeeded } from "../fonts/_collections.ts";
import { addFieldValue } from "./_field_text.ts";
import { Interpreter, TextContext } from "./_interpreter.ts";
import { PageGraphics } from "./_page_graphics.ts";
import { type TextRun, TextRunBuilder } from "./_text_runs.ts";
import { detectVerticalText } from "./_vertical_text.ts";

const contexts = new WeakMap<Store, TextContext>();

function extractTextRuns(store: Store, pageNode: PageNode, graphics?: PageGraphics): TextRun[] {
  const context = contexts.getOrInsertComputed(store, () => new TextContext(store));
  const page = store.dict(pageNode.ref)!;
  const { width, height, matrix } = getViewport(store, pageNode);
  const textRuns = new TextRunBuilder(width, height, store.limits.maxObjects);
  const interpreter = new Interpreter(context, textRuns, graphics);
  interpreter.start(matrix).run(
    readPageContent(store, page),
    store.dict(getPageAttribute(pageNode, "Resources")),
  );
  for (const value of store.array(page.get("Annots"))) {
    const annotation = store.dict(value);
    if (
      !annotation || isHidden(store, annotation) || !context.layers.isVisible(annotation.get("OC"))
    ) {
      continue;
    }
    const appearance = getAppearance(store, annotation);
    if (
      addFieldValue(context, textRuns, annotation, matrix, appearance !== undefined) || !appearance
    ) {
      continue;
    }
    const fieldResources = store.dict(store.getPath(store.catalog, "AcroForm", "DR"));
    interpreter.start(multiplyMatrices(appearance.matrix, matrix)).form(
      appearance.form,
      fieldResources,
    );
  }
  return detectVerticalText(textRuns.list);
}

/** Returns the text runs in drawing order. `graphics` stays empty unless `includesGraphics`. */
export async function interpretPage(
  store: Store,
  pageNode: PageNode,
  includesGraphics: boolean,
): Promise<{ textRuns: TextRun[]; graphics: PageGraphics }> {
  for (;;) {
    try {
      const graphics = new PageGraphics(store.limits.maxObjects);
      const textRuns = extractTextRuns(store, pageNode, includesGraphics ? graphics : undefined);
      return { textRuns, graphics };
    } catch (error) {
      if (!(error instanceof CollectionNeeded)) throw error;
      await error.load();
    }
  }
}
