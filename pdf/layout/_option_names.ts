// The options that `renderPdf`, blocks, spans and tables accept.
import type { OptionNames } from "../../_internal/validation.ts";
import { DOCUMENT_OPTIONS } from "../document/_option_names.ts";
import type {
  Block,
  CellOptions,
  InlineImage,
  ListItem,
  Margins,
  NoteBlocks,
  RichText,
  RowColumn,
  Span,
  TableColumn,
} from "./blocks.ts";
import type { LayoutOptions } from "./options.ts";

export const LAYOUT_OPTIONS: OptionNames<LayoutOptions> = {
  ...DOCUMENT_OPTIONS,
  margin: true,
  font: true,
  codeFont: true,
  fontSize: true,
  lineHeight: true,
  color: true,
  align: true,
  direction: true,
  hyphenate: true,
  columns: true,
  columnGap: true,
  balanceColumns: true,
  theme: true,
  header: true,
  footer: true,
  onPage: true,
  onMissingGlyph: true,
  accessible: true,
  onSkippedLevel: true,
  onProgress: true,
  signal: true,
};
export const MARGIN_OPTIONS: OptionNames<Margins> = {
  top: true,
  right: true,
  bottom: true,
  left: true,
};
export const RUNNING_CONTENT_OPTIONS = { left: true, center: true, right: true } as const;
export const RUNNING_IMAGE_OPTIONS = { image: true, height: true } as const;

export const BLOCK_OPTIONS: { readonly [T in Block as T["type"]]: OptionNames<T> } = {
  heading: { type: true, text: true, level: true, id: true, align: true, color: true },
  paragraph: { type: true, text: true, align: true, size: true, color: true, keepWithNext: true },
  list: { type: true, items: true, ordered: true, start: true, numbering: true, unmarked: true },
  quote: { type: true, text: true, blocks: true, kind: true, title: true },
  code: { type: true, text: true, language: true },
  image: {
    type: true,
    image: true,
    width: true,
    height: true,
    align: true,
    caption: true,
    link: true,
    alt: true,
  },
  table: {
    type: true,
    header: true,
    rows: true,
    footer: true,
    columns: true,
    size: true,
    align: true,
    borders: true,
    padding: true,
    stripe: true,
    keepTogether: true,
  },
  row: { type: true, columns: true, gap: true },
  group: {
    type: true,
    blocks: true,
    keepTogether: true,
    padding: true,
    background: true,
    border: true,
  },
  field: {
    type: true,
    name: true,
    fieldType: true,
    label: true,
    value: true,
    options: true,
    width: true,
    height: true,
  },
  spacer: { type: true, height: true },
  canvas: { type: true, height: true, width: true, alt: true, draw: true },
  section: {
    type: true,
    size: true,
    landscape: true,
    margin: true,
    columns: true,
    header: true,
    footer: true,
  },
  rule: { type: true },
  pageBreak: { type: true },
  contents: { type: true, depth: true, from: true, title: true },
};
export const ROW_COLUMN_OPTIONS: OptionNames<RowColumn> = { width: true, blocks: true };
export const LIST_ITEM_OPTIONS: OptionNames<Exclude<ListItem, RichText>> = {
  text: true,
  blocks: true,
  checked: true,
};

export const SPAN_OPTIONS: OptionNames<Span> = {
  text: true,
  size: true,
  font: true,
  bold: true,
  italic: true,
  code: true,
  underline: true,
  strike: true,
  color: true,
  link: true,
  language: true,
  script: true,
  keyboard: true,
  highlight: true,
  id: true,
  note: true,
  inline: true,
};
export const INLINE_IMAGE_OPTIONS: OptionNames<InlineImage> = {
  image: true,
  width: true,
  height: true,
};
export const NOTE_OPTIONS: OptionNames<NoteBlocks> = { blocks: true };

export const CELL_OPTIONS: OptionNames<CellOptions> = {
  ...SPAN_OPTIONS,
  blocks: true,
  colSpan: true,
  rowSpan: true,
  align: true,
  verticalAlign: true,
  background: true,
  header: true,
};
export const COLUMN_OPTIONS: OptionNames<TableColumn> = { width: true, align: true, format: true };
