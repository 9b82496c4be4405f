import { createSnapshot } from "../_internal/snapshot.ts";
import { copyInput } from "./_input.ts";
import type { MergeSource, OpenedPdf, OpenPdfOptions } from "./opened.ts";

/** Set by the time that any file is open, so that `mergePdfs` reads its sources synchronously. */
let editor: typeof import("./edit/_editor.ts") | undefined;

/**
 * Opens a PDF to read or change it. The bytes are copied, unless `copy` is false.
 *
 * ```ts
 * import { openPdf, renderPdf } from "@plinth/std/pdf";
 * import assert from "node:assert/strict";
 *
 * const file = await openPdf(await renderPdf([{ type: "paragraph", text: "Two teas" }]));
 * file.pages[0].draw((page) => page.text("PAID", { x: 72, y: 300 }));
 * assert.equal(await file.text(), "Two teas\n\nPAID\n\f");
 * ```
 *
 * @param bytes The contents of the file.
 * @throws {PdfReadError} If it is not a PDF, is damaged, needs another password, or exceeds a limit.
 */
export async function openPdf(
  bytes: Uint8Array | ArrayBuffer,
  options: OpenPdfOptions = {},
): Promise<OpenedPdf> {
  const input = copyInput(bytes, options);
  const optionsCopy = createSnapshot(options);
  editor ??= await import("./edit/_editor.ts");
  return await editor.open(input, optionsCopy);
}

/**
 * Merges pages of opened files, with their links, bookmarks, fields, attachments and
 * encryption. The result has the tags and conformance that all sources have, and no signature.
 *
 * ```ts
 * import { mergePdfs, openPdf, renderPdf } from "@plinth/std/pdf";
 * import assert from "node:assert/strict";
 *
 * const bytes = await renderPdf([
 *   { type: "paragraph", text: "One" },
 *   { type: "pageBreak" },
 *   { type: "paragraph", text: "Two" },
 * ]);
 * const file = await openPdf(bytes);
 * const joined = await mergePdfs([{ file, pages: [2] }, file]);
 * assert.equal(await joined.text(), "Two\n\fOne\n\fTwo\n\f");
 * ```
 *
 * @param sources Whole files or page selections, in order. One selection splits a file.
 * @throws {RangeError} If a page does not exist, or no page is selected.
 */
export async function mergePdfs(sources: readonly MergeSource[]): Promise<OpenedPdf> {
  editor ??= await import("./edit/_editor.ts");
  return editor.merge(sources);
}
