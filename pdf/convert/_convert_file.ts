// Recognizes the format of a file, and converts it.
import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import { decodeText } from "../../_internal/text.ts";
import type { ConvertOptions } from "./options.ts";
import { renderImage, renderText } from "./_render_text.ts";

const RASTER_IMAGE = /^(?:\xff\xd8\xff|\x89PNG\r\n|GIF8[79]a)/;
/** Patterns on the file's start in Latin-1. The first that matches names the format. */
const UNSUPPORTED_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^%PDF-\d/, "a PDF already"],
  [/^PK\p{Cc}{2}.*word\//su, "a Word document (docx)"],
  [/^PK\p{Cc}{2}.*xl\//su, "an Excel workbook (xlsx)"],
  [/^PK\p{Cc}{2}.*ppt\//su, "a PowerPoint presentation (pptx)"],
  [/^PK\p{Cc}{2}.*opendocument/su, "an OpenDocument file"],
  [/^PK\p{Cc}{2}.*epub/su, "an EPUB book"],
  [/^PK\p{Cc}{2}/u, "a zip archive"],
  [/^\xd0\xcf.\xe0/s, "a Microsoft Office file (doc, xls or ppt)"],
  [/^\{\\rtf/, "an RTF document"],
  [/^RIFF.{4}WEBP/s, "a WebP image"],
  [/^\0.{3}ftyp/s, "a HEIC or AVIF image, or a video"],
  [/^(?:II\*\0|MM\0\*)/, "a TIFF image"],
  [/^BM.{4}\0{4}/s, "a BMP image"],
  [/^\p{Cc}\x8b/u, "a gzip archive"],
];
const HEADER_BYTES = 2 ** 16;

function throwUnsupported(format: string): never {
  const message = `Cannot convert to PDF: it is ${format}; expected Markdown, plain text, or a ` +
    "JPEG, PNG, GIF or SVG image";
  throw Object.assign(new TypeError(message), { code: "ERR_UNSUPPORTED_FORMAT" });
}

function decodeSource(bytes: Uint8Array, encoding: string | undefined): string {
  function validateText(text: string): string {
    const nulCount = text.length - text.replaceAll("\0", "").length;
    return nulCount > text.length / 100 + 1 ? throwUnsupported("not text") : text;
  }
  let text;
  try {
    text = decodeText(bytes, { encoding }).text;
  } catch (cause) {
    if (!(cause instanceof TypeError)) throw cause;
    if (encoding === undefined) validateText(toLatin1(bytes.subarray(0, HEADER_BYTES)));
    const message = `Cannot convert to PDF: it is not valid ${encoding ?? "UTF-8"}; save it as ` +
      'UTF-8, or name its encoding (such as "windows-1252") with `encoding`';
    throw Object.assign(new TypeError(message, { cause }), { option: "encoding" });
  }
  return validateText(text);
}

export function convertFile(
  bytes: Uint8Array,
  { format, encoding, ...options }: ConvertOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const header = toLatin1(bytes.subarray(0, HEADER_BYTES));
  const { name } = options;
  const isSvg = format === undefined && /\.svg$/i.test(name ?? "");
  if (isSvg || RASTER_IMAGE.test(header)) return renderImage(bytes, options);
  const unsupported = UNSUPPORTED_FORMATS.find(([pattern]) => pattern.test(header));
  if (unsupported) throwUnsupported(unsupported[1]);
  const isMarkdown = name === undefined || /\.(?:md|markdown|mdown|mkd)$/i.test(name);
  const text = decodeSource(bytes, encoding);
  return renderText(text, format ?? (isMarkdown ? "markdown" : "text"), options);
}
