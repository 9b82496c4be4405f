import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import type { DocumentFormat } from "./document.ts";

export const MAX_BYTES: Readonly<Record<DocumentFormat, number>> = {
  markdown: 2 ** 24,
  html: 2 ** 27,
  docx: 2 ** 27,
  pdf: 2 ** 30,
  text: 2 ** 27,
};
/** The number of leading bytes that `detectFormat` reads. */
export const HEADER_BYTES = 64;

export const FORMATS_BY_EXTENSION: ReadonlyMap<string, DocumentFormat> = new Map([
  ..."md markdown mdown mkd mdx".split(" ").map((extension) => [extension, "markdown"] as const),
  ..."html htm xhtml".split(" ").map((extension) => [extension, "html"] as const),
  ..."docx docm dotx".split(" ").map((extension) => [extension, "docx"] as const),
  ["pdf", "pdf"],
]);

/** Splits the last component of `path`. The extension is in lower case, without its dot. */
export function parseFileName(path: string): { stem: string; extension: string } {
  const name = path.split(/[/\\]/).at(-1)!;
  const dotIndex = name.lastIndexOf(".");
  if (dotIndex <= 0) return { stem: name, extension: "" };
  return { stem: name.slice(0, dotIndex), extension: name.slice(dotIndex + 1).toLowerCase() };
}

/** Returns the format that the signature in `bytes` indicates, or else the extension of `path`. */
export function detectFormat(path: string, bytes?: Uint8Array): DocumentFormat {
  const header = bytes ? toLatin1(bytes.subarray(0, HEADER_BYTES)) : "";
  const { extension } = parseFileName(path);
  if (/^%PDF-\d\.\d\s/.test(header)) return "pdf";
  if (header.startsWith("PK\x03\x04") && extension !== "pdf") return "docx";
  const isHtml = extension === "" && /^(?:\xef\xbb\xbf)?\s*<(?:!doctype )?html\b/i.test(header);
  return isHtml ? "html" : FORMATS_BY_EXTENSION.get(extension) ?? "text";
}
