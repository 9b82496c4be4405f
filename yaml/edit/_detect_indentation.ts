import { flushOffsets, type Node } from "../model/_node.ts";
import type { DocumentModel } from "../model/_document_model.ts";
import type { WriterOptions } from "../write/_writer.ts";

/** The maximum number of entries that are scanned to detect indentation. */
const MAX_SCANNED_ENTRIES = 2000;

/** Detects the indentation from the first nested mapping and the first nested sequence. */
export function detectIndentation({ text, root, isJson }: DocumentModel): WriterOptions {
  const indents: { mapping?: number; sequence?: number } = {};
  let scannedCount = 0;
  function search(node: Node): void {
    for (const { start, value } of flushOffsets(node)) {
      if (
        ++scannedCount > MAX_SCANNED_ENTRIES || (indents.mapping && indents.sequence !== undefined)
      ) return;
      if (value.style !== "block") continue;
      if (node.kind === "mapping") {
        const kind = value.kind === "mapping" ? "mapping" : "sequence";
        indents[kind] ??= text.getColumn(value.content) - text.getColumn(start);
      }
      search(value);
    }
  }
  search(root);
  const indent = indents.mapping || indents.sequence || 2;
  return { indent, sequenceIndent: indents.sequence ?? indent, quotesAllStrings: isJson };
}
