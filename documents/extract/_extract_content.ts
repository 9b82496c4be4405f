// Selects the extractor of a file's format, and loads it.
import type { DocumentFormat, ExtractedDocument, ExtractOptions } from "./document.ts";
import { DocumentError } from "./document_error.ts";
import { detectFormat, MAX_BYTES, parseFileName } from "./_formats.ts";
import { decodePlainText, DEFAULT_ENCODING, findHtmlCharset } from "./_plain_text.ts";

export interface ExtractedContent extends ExtractedDocument {
  format: DocumentFormat;
  /** The decoded file, if its format is text. */
  source?: string;
  /** Whether the file was decoded with `fallbackEncoding`. */
  usesFallback?: boolean;
}

async function extractFormat(
  format: DocumentFormat,
  bytes: Uint8Array,
  { fallbackEncoding = DEFAULT_ENCODING, password, maxBytes = MAX_BYTES[format] }: ExtractOptions,
): Promise<Omit<ExtractedContent, "format">> {
  if (bytes.length > maxBytes) {
    throw new DocumentError("too-large", `it is larger than ${maxBytes} bytes`);
  }
  if (format === "pdf") return await (await import("./_pdf.ts")).extractPdf(bytes, password);
  if (format === "docx") return (await import("./_docx.ts")).extractDocx(bytes, maxBytes);
  const charset = format === "html" ? findHtmlCharset(bytes) : undefined;
  const decoded = decodePlainText(bytes, { fallbackEncoding: charset ?? fallbackEncoding }, true);
  const source = decoded.text.replace(/\r\n?/g, "\n");
  const origin = { source, usesFallback: decoded.usesFallback && charset === undefined };
  if (format === "text") {
    const text = source.replace(/(?<![ \t])[ \t]+$/gm, "").trimEnd();
    return { title: "", sections: text === "" ? [] : [{ line: 1, text }], ...origin };
  }
  const document = format === "html"
    ? (await import("./_html.ts")).extractHtml(source)
    : await (await import("./_markdown.ts")).extractMarkdown(source);
  return { ...document, ...origin };
}

export async function extractContent(
  bytes: Uint8Array,
  options: ExtractOptions,
): Promise<ExtractedContent> {
  const { name = "", format = detectFormat(name, bytes) } = options;
  const content = await extractFormat(format, bytes, options);
  const title = content.title.replace(/\s+/g, " ").trim() ||
    content.sections.find(({ heading }) => heading)?.heading || parseFileName(name).stem;
  return { ...content, title: title.normalize(), format };
}
