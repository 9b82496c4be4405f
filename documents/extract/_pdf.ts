import { openPdf, type PdfOutlineItem, PdfReadError } from "../../pdf/mod.ts";
import type { DocumentSection, ExtractedDocument } from "./document.ts";
import { DocumentError, type DocumentErrorReason } from "./document_error.ts";

const REASONS: Partial<Record<PdfReadError["reason"], DocumentErrorReason>> = {
  limit: "too-large",
  unsupported: "unsupported",
};

function flattenOutline(items: readonly PdfOutlineItem[]): PdfOutlineItem[] {
  return items.flatMap((item) => [item, ...flattenOutline(item.children)]);
}

export async function extractPdf(bytes: Uint8Array, password?: string): Promise<ExtractedDocument> {
  try {
    const file = await openPdf(bytes, { password, copy: false });
    const bookmarksByPage = Map.groupBy(flattenOutline(file.outline), ({ page }) => page);
    const sections: DocumentSection[] = [];
    let lastBookmark: PdfOutlineItem | undefined;
    for (const [index, page] of file.pages.entries()) {
      const bookmarks = bookmarksByPage.get(index + 1);
      const heading = (bookmarks?.[0] ?? lastBookmark)?.title.replace(/\s+/g, " ").trim();
      lastBookmark = bookmarks?.at(-1) ?? lastBookmark;
      // A word that is hyphenated at the end of a line is joined.
      const text = (await page.text()).replace(/(?<=\p{L})\xad\n(?=\p{Ll})/gu, "").normalize();
      sections.push({ ...heading && { heading }, page: index + 1, text });
    }
    return { title: file.info.title ?? "", sections };
  } catch (cause) {
    if (!(cause instanceof PdfReadError)) throw cause;
    if (cause.reason === "password-needed" || cause.reason === "wrong-password") {
      const detail = password === undefined ? "it needs a password" : "`password` is wrong";
      throw new DocumentError("locked", detail, { cause });
    }
    throw new DocumentError(REASONS[cause.reason] ?? "damaged", cause.detail, { cause });
  }
}
