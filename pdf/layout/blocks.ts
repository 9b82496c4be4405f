import type { Color } from "../color.ts";
import type { PdfImage } from "../images/image.ts";
import type { FontChoice, FontFamily } from "../fonts/font.ts";
import type { PdfPage } from "../page.ts";
import type { PageSize } from "../sizes.ts";
import type { TextAlign } from "../text.ts";

/** A run of text in one style. */
export interface Span {
  /** The text. A line feed in it ends the line. */
  text: string;
  /** The font size in points. A line grows to fit it. Default: that of the block. */
  size?: number;
  /** It falls back on the document's `font`. */
  font?: FontChoice | FontFamily;
  /** Whether it is bold. */
  bold?: boolean;
  /** Whether it is italic. */
  italic?: boolean;
  /** Whether it uses `codeFont`. */
  code?: boolean;
  /** Whether it is underlined. */
  underline?: boolean;
  /** Whether a line runs through it. */
  strike?: boolean;
  /** Default: that of the block, or blue for a link. */
  color?: Color;
  /** A URL, or `#` and the `id` of a heading or a span. */
  link?: string;
  /** A BCP 47 tag such as `"ja"`, which selects localized glyphs. Default: the document's. */
  language?: string;
  /** Superscript or subscript. */
  script?: "super" | "sub";
  /** Whether it is drawn as a keyboard key. */
  keyboard?: boolean;
  /** The background color. */
  highlight?: Color;
  /** An anchor name for links. `text` may be empty. */
  id?: string;
  /** A footnote, whose number follows the text. Spans that share one object share the note. */
  note?: RichText | NoteBlocks;
  /** An inline image that replaces `text`, which becomes its alternative text. */
  inline?: InlineImage;
}

/** A footnote that is more than one paragraph. */
export interface NoteBlocks {
  /** The content of the footnote. */
  blocks: Iterable<Block>;
}

/** An image in a line. It keeps its proportions, and shrinks to fit. */
export interface InlineImage {
  /** The result of `loadImage`. */
  image: PdfImage;
  /** A length, or a percentage of the line. Default: by `height`, or 1/96 inch per pixel. */
  width?: number | `${number}%`;
  /** With `width`, the image takes the largest size that is within both. */
  height?: number;
}

/** Plain text, or a run of plain and styled parts. */
export type RichText = string | Span | readonly (string | Span)[];

/** A heading. It stays with what follows it, and becomes a bookmark. */
export interface HeadingBlock {
  /** The kind of block. */
  type: "heading";
  /** Its text. */
  text: RichText;
  /**
   * From 1 to 6.
   *
   * @default {1}
   */
  level?: number;
  /** An anchor name for links. */
  id?: string;
  /** Default: the side on which its text starts. */
  align?: TextAlign;
  /** Default: the document's. */
  color?: Color;
}

/** A paragraph. */
export interface ParagraphBlock {
  /** The kind of block. */
  type: "paragraph";
  /** Its text. */
  text: RichText;
  /** Default: the document's. */
  align?: TextAlign;
  /** In points. Default: the document's `fontSize`. */
  size?: number;
  /** Default: the document's. */
  color?: Color;
  /** Whether its end stays with what follows. Default: if it ends in a colon. */
  keepWithNext?: boolean;
}

/** Text, or text with a check box or with further blocks, such as a nested list. */
export type ListItem = RichText | {
  text?: RichText;
  blocks?: Iterable<Block>;
  checked?: boolean;
};

/** A list with bullets or numbers. */
export interface ListBlock {
  /** The kind of block. */
  type: "list";
  /** Its items. */
  items: Iterable<ListItem>;
  /**
   * Whether the items are numbered.
   *
   * @default {false}
   */
  ordered?: boolean;
  /**
   * The first number.
   *
   * @default {1}
   */
  start?: number;
  /**
   * Letters or Roman numerals in place of digits, named as in HTML.
   *
   * @default {"1"}
   */
  numbering?: "1" | "a" | "A" | "i" | "I";
  /**
   * Whether the items are only indented.
   *
   * @default {false}
   */
  unmarked?: boolean;
}

/** A quotation, set off by a bar. */
export interface QuoteBlock {
  /** The kind of block. */
  type: "quote";
  /** Its first paragraph. */
  text?: RichText;
  /** The blocks after `text`. */
  blocks?: Iterable<Block>;
  /** Makes it an alert, with a color, an icon and a title. */
  kind?: AlertKind;
  /** The title of an alert. Default: the English word for its kind. */
  title?: string;
}

/** The severity of an alert, from the lowest. */
export type AlertKind = "note" | "tip" | "important" | "warning" | "caution";

/** Preformatted text. Long lines make it smaller, and then wrap. */
export interface CodeBlock {
  /** The kind of block. */
  type: "code";
  /** Its text, with tab stops every four characters. */
  text: string;
  /** Enables syntax highlighting, as with `"ts"` or `"python"`. An unknown language has none. */
  language?: string;
}

/** An image. It keeps its proportions, and shrinks to fit the column. */
export interface ImageBlock {
  /** The kind of block. */
  type: "image";
  /** The result of `loadImage`. */
  image: PdfImage;
  /** Default: by `height`, or 1/96 of an inch for each pixel. */
  width?: number;
  /** With `width`, the image takes the largest size that is within both. */
  height?: number;
  /**
   * Its horizontal position in the column.
   *
   * @default {"center"}
   */
  align?: "left" | "center" | "right";
  /** Text that is kept below the image. */
  caption?: RichText;
  /** A URL, or `#` and the `id` of a heading or a span. */
  link?: string;
  /** Alternative text for screen readers, or `""` for a decorative image. */
  alt?: string;
}

/** The content of a table cell. `null` and `undefined` leave it empty. */
export type Cell = CellOptions["text"] | CellOptions;

/** A cell with options. A row omits the positions that merged cells cover. */
export interface CellOptions extends Omit<Span, "text"> {
  /** Its text, to which the styles of a span apply. */
  text?: RichText | number | bigint | boolean | null;
  /** The blocks after `text`, such as lists or code. */
  blocks?: Iterable<Block>;
  /**
   * The number of columns that it spans.
   *
   * @default {1}
   */
  colSpan?: number;
  /**
   * The number of rows that it spans.
   *
   * @default {1}
   */
  rowSpan?: number;
  /** Default: that of its first column. */
  align?: TextAlign;
  /** Default: `"top"`, and `"middle"` in the `"github"` theme. */
  verticalAlign?: "top" | "middle" | "bottom";
  /** Default: none, or gray in a header. */
  background?: Color;
  /** Makes it a header cell. Without the table's `header`, leading rows of these are the header. */
  header?: boolean;
}

/** A length, a percentage of the table, a fraction of the remaining width, or by content. */
export type ColumnWidth = number | `${number}%` | `${number}fr` | "auto";

/** One column of a table. */
export interface TableColumn {
  /**
   * The column's width.
   *
   * @default {"auto"}
   */
  width?: ColumnWidth;
  /** Default: right if all its values are of type `number` or `bigint`, else where text starts. */
  align?: TextAlign;
  /** Converts each `number` and `bigint` in the column's rows and footer to text. */
  format?(value: number | bigint): string;
}

/** A table. */
export interface TableBlock {
  /** The kind of block. */
  type: "table";
  /** A row that is repeated at the top of every page. */
  header?: readonly Cell[];
  /** Automatic widths come from all rows of an array, and from the first 200 of anything else. */
  rows: Iterable<readonly Cell[]> | AsyncIterable<readonly Cell[]>;
  /** A bold row that ends the table, and is repeated at the bottom of every page. */
  footer?: readonly Cell[];
  /** Default: `"horizontal"`, and `"grid"` in the `"github"` theme. */
  borders?: "none" | "horizontal" | "grid";
  /** The space on each side of a cell's content. Default: by the font size. */
  padding?: number;
  /** The background of every second row. */
  stripe?: Color;
  /** Whether a table that fits in one column moves to the next instead of breaking. */
  keepTogether?: boolean;
  /** The columns, or just their widths. */
  columns?: readonly (TableColumn | ColumnWidth)[];
  /** In points. Default: a little under the document's `fontSize`, and less if the table is wide. */
  size?: number;
  /** The alignment of a table that is narrower than the column. Default: by its text direction. */
  align?: "left" | "center" | "right";
}

/** A line across the column. */
export interface RuleBlock {
  /** The kind of block. */
  type: "rule";
}

/** Starts a new page, unless the current page is empty. */
export interface PageBreakBlock {
  /** The kind of block. */
  type: "pageBreak";
}

/** The document's headings, with their page numbers and links. */
export interface ContentsBlock {
  /** The kind of block. */
  type: "contents";
  /**
   * The deepest level to list.
   *
   * @default {3}
   */
  depth?: number;
  /**
   * The highest level to list, to leave out a title.
   *
   * @default {1}
   */
  from?: number;
  /** The title above the entries. Default: none. */
  title?: RichText;
}

/** One column of a {@linkcode RowBlock}. */
export interface RowColumn {
  /**
   * The column's width. A percentage excludes the gaps.
   *
   * @default {"1fr"}
   */
  width?: ColumnWidth;
  /** Its content. */
  blocks: Iterable<Block>;
}

/** Blocks side by side. A row breaks across pages only if it is taller than one. */
export interface RowBlock {
  /** The kind of block. */
  type: "row";
  /** The columns, in reading order. */
  columns: readonly RowColumn[];
  /** The space between columns. Default: 1.5 times the font size. */
  gap?: number;
}

/** Blocks that share a background, a border or a page. */
export interface GroupBlock {
  /** The kind of block. */
  type: "group";
  /** Its content. */
  blocks: Iterable<Block> | AsyncIterable<Block>;
  /** Whether a group that fits in one column moves to the next instead of breaking. */
  keepTogether?: boolean;
  /** The space on each side of the content. Default: 0, unless it has a background or border. */
  padding?: number;
  /** The background color. */
  background?: Color;
  /** The border color. */
  border?: Color;
}

/** Vertical space, which replaces the default space between two blocks. */
export interface SpacerBlock {
  /** The kind of block. */
  type: "spacer";
  /** In the document's unit. */
  height: number;
}

/** A box in the flow that is drawn by coordinates, such as a chart. */
export interface CanvasBlock {
  /** The kind of block. */
  type: "canvas";
  /** In the document's unit. */
  height: number;
  /** Default: the available width. */
  width?: number;
  /** Alternative text for screen readers, or `""` for a decorative drawing. */
  alt?: string;
  /** Draws synchronously. `page` has the size of the box, and its origin at the box's top left. */
  draw(page: PdfPage): void;
}

/** A form field, which a reader or `fill` fills in. */
export interface FieldBlock {
  /** The kind of block. */
  type: "field";
  /** Unique in the document, and without a period. */
  name: string;
  /** The kind of field. */
  fieldType: "text" | "checkbox" | "choice" | "signature";
  /** Drawn above the field or beside a check box, and read by screen readers. */
  label?: string;
  /** The initial text or option, or whether a check box is checked. */
  value?: string | boolean;
  /** The options of a choice. */
  options?: readonly string[];
  /** Default: the available width, or the height of a check box. */
  width?: number;
  /** From three font sizes, a text field has several lines. Default: by `fieldType`. */
  height?: number;
}

/** The space between the body and each edge of the page. */
export interface Margins {
  /** It grows if the header needs more. */
  top?: number;
  /** The right margin. */
  right?: number;
  /** It grows if the footer needs more. */
  bottom?: number;
  /** The left margin. */
  left?: number;
}

/** Text in which `{page}` and `{pages}` stand for the page's number and the total, or an image. */
export type RunningSlot = RichText | { image: PdfImage; height: number };

/** A header or footer: one centered slot, or up to three side by side. */
export type RunningContent =
  | RunningSlot
  | { left?: RunningSlot; center?: RunningSlot; right?: RunningSlot };

/** The page for which a header or footer is requested. */
export interface PageContext {
  /** It counts from 1. */
  readonly pageNumber: number;
  /** The text of the first level 1 heading on the page, or else of the last one before it. */
  readonly heading: string | undefined;
}

/** Returns one page's header or footer. It is also called to measure, so it must be pure. */
export type RunningContentFunction = (page: PageContext) => RunningContent | undefined;

/** Starts a page with other settings. A setting that is omitted keeps its current value. */
export interface SectionBlock {
  /** The kind of block. */
  type: "section";
  /** The paper size. */
  size?: PageSize;
  /** Whether the longer side is horizontal. */
  landscape?: boolean;
  /** The space between the body and the edges of the page. */
  margin?: number | Margins;
  /** The number of columns on a page. */
  columns?: number;
  /** The content above the body, or `""` for none. */
  header?: RunningContent | RunningContentFunction;
  /** The content below the body, or `""` for none. */
  footer?: RunningContent | RunningContentFunction;
}

/** A part of a flowing document, as plain data. */
export type Block =
  | HeadingBlock
  | ParagraphBlock
  | ListBlock
  | QuoteBlock
  | CodeBlock
  | ImageBlock
  | TableBlock
  | RowBlock
  | GroupBlock
  | SpacerBlock
  | CanvasBlock
  | FieldBlock
  | SectionBlock
  | RuleBlock
  | PageBreakBlock
  | ContentsBlock;
