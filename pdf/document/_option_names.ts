// The options that documents, pages and drawing calls accept.
import type { OptionNames } from "../../_internal/validation.ts";
import type {
  Box,
  CircleOptions,
  ClipShape,
  ImageOptions,
  LineOptions,
  LinkOptions,
  RectOptions,
  ShapeStyle,
  TransformOptions,
} from "../page.ts";
import type { TextBoxOptions, TextOptions, TextStyle } from "../text.ts";
import type { BookmarkOptions, PageOptions, PdfDocumentOptions } from "./options.ts";

export const PAGE_OPTIONS: OptionNames<PageOptions> = { size: true, landscape: true };
export const DOCUMENT_OPTIONS: OptionNames<PdfDocumentOptions> = {
  ...PAGE_OPTIONS,
  unit: true,
  title: true,
  author: true,
  subject: true,
  keywords: true,
  creator: true,
  language: true,
  date: true,
  password: true,
  compress: true,
  archive: true,
  attachments: true,
  invoice: true,
};
export const BOOKMARK_OPTIONS: OptionNames<BookmarkOptions> = {
  page: true,
  top: true,
  level: true,
};

const TEXT_STYLE_OPTIONS: OptionNames<TextStyle> = {
  font: true,
  size: true,
  color: true,
  stroke: true,
  lineWidth: true,
  renderMode: true,
  wordSpacing: true,
  letterSpacing: true,
  lineHeight: true,
  underline: true,
  strike: true,
  link: true,
  direction: true,
  language: true,
  hyphenate: true,
  onMissingGlyph: true,
};
export const TEXT_OPTIONS: OptionNames<TextOptions> = {
  ...TEXT_STYLE_OPTIONS,
  x: true,
  y: true,
  align: true,
};
export const TEXT_BOX_OPTIONS: OptionNames<TextBoxOptions> = {
  ...TEXT_OPTIONS,
  width: true,
  height: true,
};

const BOX_OPTIONS: OptionNames<Box> = { x: true, y: true, width: true, height: true };
export const SHAPE_OPTIONS: OptionNames<ShapeStyle> = {
  stroke: true,
  lineWidth: true,
  dash: true,
  dashOffset: true,
  lineCap: true,
  lineJoin: true,
  fill: true,
  fillRule: true,
};
export const LINE_OPTIONS: OptionNames<LineOptions & ShapeStyle> = {
  ...SHAPE_OPTIONS,
  from: true,
  to: true,
};
export const RECT_OPTIONS: OptionNames<RectOptions> = {
  ...BOX_OPTIONS,
  ...SHAPE_OPTIONS,
  radius: true,
};
export const CIRCLE_OPTIONS: OptionNames<CircleOptions> = {
  ...SHAPE_OPTIONS,
  x: true,
  y: true,
  radius: true,
};
export const CLIP_OPTIONS: OptionNames<ClipShape> = {
  ...BOX_OPTIONS,
  radius: true,
  path: true,
  fillRule: true,
};
export const IMAGE_OPTIONS: OptionNames<ImageOptions> = { ...BOX_OPTIONS, fit: true };
export const TRANSFORM_OPTIONS: OptionNames<TransformOptions> = {
  translate: true,
  rotate: true,
  scale: true,
  matrix: true,
  origin: true,
};
export const LINK_OPTIONS: OptionNames<LinkOptions> = {
  ...BOX_OPTIONS,
  url: true,
  page: true,
  top: true,
};
