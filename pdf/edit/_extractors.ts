// The readers of a page's content. Each loads on first use.
import { type OptionNames, validateOptions, validateType } from "../../_internal/validation.ts";
import type { ExtractTextOptions, PdfPageImage, PdfTable, PdfWord } from "../opened.ts";
import type { PageNode } from "../read/_page_tree.ts";
import type { Store } from "../syntax/reader/_store.ts";

export type PageExtractor<T> = (store: Store, pageNode: PageNode) => Promise<T>;

const TEXT_OPTIONS: OptionNames<ExtractTextOptions> = { layout: true };

/** Calls `load` once, since each `import()` costs a turn of the event loop. */
function createLazyExtractor<T>(load: () => Promise<PageExtractor<T>>): PageExtractor<T> {
  let loaded: Promise<PageExtractor<T>> | undefined;
  return async (store, pageNode) => {
    loaded ??= load();
    return await (await loaded)(store, pageNode);
  };
}

const extractText = createLazyExtractor(async () =>
  (await import("../read/text/_page_text.ts")).extractPageText
);
const extractLayoutText = createLazyExtractor(async () =>
  (await import("../read/text/_layout_text.ts")).extractLayoutText
);
export const extractWords: PageExtractor<PdfWord[]> = createLazyExtractor(async () =>
  (await import("../read/text/_page_text.ts")).extractPageWords
);
export const extractTables: PageExtractor<PdfTable[]> = createLazyExtractor(async () =>
  (await import("../read/tables/_page_tables.ts")).extractPageTables
);
export const extractImages: PageExtractor<PdfPageImage[]> = createLazyExtractor(async () =>
  (await import("../read/images/_page_images.ts")).extractPageImages
);

export function selectTextExtractor(options: ExtractTextOptions): PageExtractor<string> {
  validateOptions("extract text", options, TEXT_OPTIONS);
  validateType("extract text", "layout", options.layout ?? false, "boolean");
  return options.layout ? extractLayoutText : extractText;
}
