/**
 * PDF in any script: documents that flow from plain data or Markdown, pages drawn by coordinates,
 * and the file's raw objects. Existing files are read, merged, split, stamped, filled and signed.
 *
 * ```ts
 * import { PdfDocument } from "@plinth/std/pdf";
 * import assert from "node:assert/strict";
 *
 * const doc = new PdfDocument({ size: "A4", unit: "mm" });
 * doc.addPage().text("Hello", { x: 20, y: 30, size: 22 });
 * assert.equal(new TextDecoder().decode((await doc.save()).subarray(0, 5)), "%PDF-");
 * ```
 *
 * @module
 */
export type {
  Color,
  GradientStops,
  LinearGradient,
  Paint,
  Point,
  RadialGradient,
} from "./color.ts";
export { convertMarkdown, convertToPdf } from "./convert/convert.ts";
export type { ConvertMarkdownOptions, ConvertOptions, MarkdownFile } from "./convert/options.ts";
export { PdfDocument } from "./document/document.ts";
export type {
  AttachmentOptions,
  BookmarkOptions,
  InvoiceLevel,
  InvoiceOptions,
  PageOptions,
  PdfDocumentOptions,
} from "./document/options.ts";
export { PdfEditError, type PdfEditErrorCode } from "./edit/edit_error.ts";
export {
  type FontChoice,
  type FontFamily,
  MissingGlyphError,
  type PdfFont,
  type StandardFontName,
} from "./fonts/font.ts";
export { useHarfBuzz } from "./fonts/harfbuzz/use_harfbuzz.ts";
export { loadFont, type LoadFontOptions } from "./fonts/load_font.ts";
export type { SystemFontsOptions } from "./fonts/system/options.ts";
export { systemFonts } from "./fonts/system/system_fonts.ts";
export type { PdfImage, Skipped } from "./images/image.ts";
export { loadImage, type LoadImageOptions } from "./load_image.ts";
export type {
  AlertKind,
  Block,
  CanvasBlock,
  Cell,
  CellOptions,
  CodeBlock,
  ColumnWidth,
  ContentsBlock,
  FieldBlock,
  GroupBlock,
  HeadingBlock,
  ImageBlock,
  InlineImage,
  ListBlock,
  ListItem,
  Margins,
  NoteBlocks,
  PageBreakBlock,
  PageContext,
  ParagraphBlock,
  QuoteBlock,
  RichText,
  RowBlock,
  RowColumn,
  RuleBlock,
  RunningContent,
  RunningContentFunction,
  RunningSlot,
  SectionBlock,
  SpacerBlock,
  Span,
  TableBlock,
  TableColumn,
} from "./layout/blocks.ts";
export { fromMarkdown } from "./markdown/markdown.ts";
export type { MarkdownOptions } from "./markdown/options.ts";
export type { LayoutOptions } from "./layout/options.ts";
export { renderPdf, streamPdf } from "./layout/render.ts";
export { mergePdfs, openPdf } from "./open.ts";
export type {
  DrawOptions,
  ExtractTextOptions,
  FillOptions,
  MergeSource,
  OpenedPage,
  OpenedPdf,
  OpenPdfOptions,
  PdfAttachment,
  PdfBox,
  PdfField,
  PdfFieldType,
  PdfFieldValue,
  PdfImageType,
  PdfInfo,
  PdfInfoChanges,
  PdfOutlineItem,
  PdfPageImage,
  PdfTable,
  PdfTableCell,
  PdfWord,
  SavePdfOptions,
} from "./opened.ts";
export type {
  Box,
  CircleOptions,
  ClipShape,
  ImageOptions,
  LineOptions,
  LinkOptions,
  PdfPage,
  RectOptions,
  ShapeStyle,
  StrokeStyle,
  TransformOptions,
} from "./page.ts";
export { signPdf, verifyPdf } from "./sign.ts";
export type {
  PdfSignature,
  PdfTimestamp,
  SignatureBox,
  SignPdfOptions,
  VerifyPdfOptions,
} from "./signatures.ts";
export type { PageSize, Unit } from "./sizes.ts";
export type { StampOptions, StampPosition } from "./stamp.ts";
export { PdfReadError, type PdfReadReason } from "./syntax/read_error.ts";
export { type PdfDictionary, PdfName, PdfRef, type PdfValue } from "./syntax/objects/values.ts";
export { type PdfTrailer, PdfWriter, type PdfWriterOptions } from "./syntax/writer/writer.ts";
export type {
  TextAlign,
  TextBoxOptions,
  TextBoxResult,
  TextDirection,
  TextOptions,
  TextStyle,
} from "./text.ts";
export { formatCsv } from "./csv.ts";
export { parseBookSummary } from "./convert/book_summary.ts";
