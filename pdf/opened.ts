import type { FontChoice, FontFamily } from "./fonts/font.ts";
import type { PdfPage } from "./page.ts";
import type { StampOptions } from "./stamp.ts";

/** Options of {@linkcode openPdf}. */
export interface OpenPdfOptions {
  /** The user or owner password. A file that needs none ignores it. */
  password?: string;
  /**
   * Whether to copy the bytes. `false` saves that time and memory, and the bytes must then not
   * change while the file is in use.
   *
   * @default {true}
   */
  copy?: boolean;
  /** The maximum file size. Default: 1 GiB. */
  maxBytes?: number;
  /** The maximum decompressed size of one stream, or of one page's content. Default: 128 MiB. */
  maxInflatedBytes?: number;
  /**
   * The maximum number of objects in the file, and of characters on one page.
   *
   * @default {2_000_000}
   */
  maxObjects?: number;
  /**
   * The maximum nesting of arrays, dictionaries and form XObjects, up to 1,000.
   *
   * @default {100}
   */
  maxDepth?: number;
  /** Aborts opening, and later text extraction between pages. */
  signal?: AbortSignal;
}

/** The metadata of a file. An absent entry is `undefined`. */
export interface PdfInfo {
  /** The title. */
  readonly title: string | undefined;
  /** The author. */
  readonly author: string | undefined;
  /** The subject. */
  readonly subject: string | undefined;
  /** Search keywords. */
  readonly keywords: string | undefined;
  /** The program in which it was written. */
  readonly creator: string | undefined;
  /** The program that made the PDF. */
  readonly producer: string | undefined;
  /** A tag such as `"en-GB"`. */
  readonly language: string | undefined;
  /** The creation date. */
  readonly created: Date | undefined;
  /** The modification date. */
  readonly modified: Date | undefined;
}

/** A bookmark. */
export interface PdfOutlineItem {
  /** The displayed text. */
  readonly title: string;
  /** The 1-based number of its destination page, if it has one. */
  readonly page: number | undefined;
  /** The bookmarks under it. */
  readonly children: readonly PdfOutlineItem[];
}

/** An embedded file. */
export interface PdfAttachment {
  /** Its name, without directories. */
  readonly name: string;
  /** Its media type, if the file gives one. */
  readonly type: string | undefined;
  /** Its description, if it has one. */
  readonly description: string | undefined;
  /**
   * Returns its contents.
   *
   * @throws {PdfReadError} If the data is missing or exceeds `maxInflatedBytes`.
   */
  bytes(): Uint8Array<ArrayBuffer>;
}

/** The kinds of a form's fields. */
export type PdfFieldType = "text" | "checkbox" | "radio" | "choice" | "button" | "signature";

/** A field of a form. */
export interface PdfField {
  /** Its fully qualified name, with dots between the levels. */
  readonly name: string;
  /** Its kind. */
  readonly type: PdfFieldType;
  /**
   * Its text, whether it is checked or signed, or the selected option. A multi-select list has an
   * array. It is `undefined` for a button, and if nothing is selected.
   */
  readonly value: string | boolean | readonly string[] | undefined;
  /** The values of a choice, of radio buttons, or of check boxes that share a name. */
  readonly options?: readonly string[];
  /** Whether the form forbids changing it, so that `fill` throws. */
  readonly readOnly: boolean;
  /** Whether the form requires a value before it is submitted. */
  readonly required: boolean;
  /** The description that viewers show as its tooltip, if it has one. */
  readonly label: string | undefined;
  /** The maximum number of characters, if it has one. */
  readonly maxLength: number | undefined;
  /** The first page that shows it, from 1. */
  readonly page: number | undefined;
  /** Its bounds on that page. */
  readonly box: PdfBox | undefined;
}

/** What a field is filled with. `null` clears it, and `undefined` leaves it. */
export type PdfFieldValue = string | number | boolean | readonly string[] | null | undefined;

/** Options of {@linkcode OpenedPdf.fill} and {@linkcode OpenedPdf.flatten}. */
export interface FillOptions {
  /**
   * Of a family, the regular face is used. Default: the base font that is nearest to the field's
   * own, which has the letters of western Europe only.
   */
  font?: FontChoice | FontFamily;
}

/** Axis-aligned bounds, in points from the top left of the displayed page. */
export interface PdfBox {
  /** The left of the box. */
  readonly x: number;
  /** The top of the box. */
  readonly y: number;
  /** The width of the box. */
  readonly width: number;
  /** The height of the box. */
  readonly height: number;
}

/** A word and its bounds. */
export interface PdfWord extends PdfBox {
  /** Its characters, in the order in which they are read. */
  readonly text: string;
}

/** A cell of a {@linkcode PdfTable}. */
export interface PdfTableCell {
  /** Its words, with a space between its lines. It is `""` for an empty cell. */
  readonly text: string;
  /** The index of its first row, from 0. */
  readonly row: number;
  /** The index of its first column, from 0. */
  readonly column: number;
  /** The number of rows that it covers. */
  readonly rowSpan: number;
  /** The number of columns that it covers. */
  readonly colSpan: number;
}

/** A table of a page, and its bounds. */
export interface PdfTable extends PdfBox {
  /** The text at each position. A merged cell's is at its first, and the others are `""`. */
  readonly rows: string[][];
  /** Its cells, row by row. They cover each position once. */
  readonly cells: PdfTableCell[];
}

/** The file format of a {@linkcode PdfPageImage}. */
export type PdfImageType =
  | "image/jpeg"
  | "image/png"
  | "image/jp2"
  | "image/tiff"
  | "image/x-jbig2";

/** An image that a page shows, and its bounds there. */
export interface PdfPageImage extends PdfBox {
  /** The format of `bytes()`. Data in an image codec stays as it is stored, and other data is PNG. */
  readonly type: PdfImageType;
  /**
   * Returns it as a file, at its own resolution.
   *
   * @throws {PdfReadError} If the data is damaged or exceeds `maxInflatedBytes`.
   */
  bytes(): Uint8Array<ArrayBuffer>;
}

/** Options of {@linkcode OpenedPage.text} and {@linkcode OpenedPdf.text}. */
export interface ExtractTextOptions {
  /**
   * Keeps the page's lines and columns with spaces, in place of the reading order.
   *
   * @default {false}
   */
  layout?: boolean;
}

/** The entries that {@linkcode OpenedPdf.setInfo} sets. `null` removes one, and `undefined` leaves it. */
export type PdfInfoChanges = {
  readonly [Key in "title" | "author" | "subject" | "keywords" | "creator"]?: string | null;
};

/** Options of {@linkcode OpenedPage.draw}. */
export interface DrawOptions {
  /**
   * Whether to draw beneath what the page has.
   *
   * @default {false}
   */
  under?: boolean;
}

/** A page of an opened file. Lengths are in points, after cropping and rotation. */
export interface OpenedPage {
  /** From 1. */
  readonly number: number;
  /** Its width. */
  readonly width: number;
  /** Its height. */
  readonly height: number;
  /** Its clockwise rotation: 0, 90, 180 or 270. */
  readonly rotation: number;
  /** Its text in reading order, with a blank line between blocks. A scan has none. */
  text(options?: ExtractTextOptions): Promise<string>;
  /** Its words in reading order. */
  words(): Promise<PdfWord[]>;
  /** Its tables, from the top. They come from its tags, or else from its rules and alignment. */
  tables(): Promise<PdfTable[]>;
  /** Its raster images, in drawing order. */
  images(): Promise<PdfPageImage[]>;
  /**
   * Adds to its clockwise rotation.
   *
   * @throws {RangeError} Unless `degrees` is a multiple of 90.
   */
  rotate(degrees: number): void;
  /** Draws on it, from its top left. If `draw` throws, the page stays as it was. */
  draw(draw: (page: PdfPage) => void, options?: DrawOptions): void;
}

/** Options of {@linkcode OpenedPdf.save}. */
export interface SavePdfOptions {
  /**
   * Encrypts with AES-256 and the file's present permissions, or with `null` not at all. Default:
   * as the file was.
   */
  password?: string | null;
  /**
   * Saves a change that a signature or usage rights forbid, which invalidates them.
   *
   * @default {false}
   */
  invalidateSignatures?: boolean;
  /**
   * Saves a change that violates one of `conformance`, and removes that claim.
   *
   * @default {false}
   */
  dropConformance?: boolean;
}

/** A file from {@linkcode openPdf} or {@linkcode mergePdfs}. It holds nothing that needs closing. */
export interface OpenedPdf {
  /** Its pages. */
  readonly pages: readonly OpenedPage[];
  /** Its metadata. */
  readonly info: PdfInfo;
  /** Whether it was encrypted. */
  readonly encrypted: boolean;
  /** The standards that its metadata claims, such as `"PDF/A-3u"` and `"PDF/UA-1"`. */
  readonly conformance: readonly string[];
  /** Its bookmarks. */
  readonly outline: readonly PdfOutlineItem[];
  /** Its embedded files. */
  readonly attachments: readonly PdfAttachment[];
  /** The fields of its form, as they are now. */
  readonly fields: readonly PdfField[];
  /** The text of each page, followed by a form feed. */
  text(options?: ExtractTextOptions): Promise<string>;
  /**
   * Sets metadata, in the document information and the XMP alike.
   *
   * @throws {RangeError} If it would remove the title that PDF/UA and PDF/X require.
   */
  setInfo(changes: PdfInfoChanges): void;
  /**
   * Sets fields by name, and draws their values. If one is rejected, no field changes.
   *
   * @throws {RangeError} If a name or option is unknown, or a text is too long.
   * @throws {TypeError} If a value has the wrong type, or its field is read-only.
   * @throws {MissingGlyphError} If the font lacks a character.
   */
  fill(values: Readonly<Record<string, PdfFieldValue>>, options?: FillOptions): void;
  /** Moves the fields' appearances into the page content, and removes all but signature fields. */
  flatten(options?: FillOptions): void;
  /**
   * Puts a watermark, page numbers or an image on pages. Await it before the next edit or `save`.
   *
   * @throws {MissingGlyphError} If no font has a character. The file is then unchanged.
   */
  stamp(options: StampOptions): Promise<void>;
  /**
   * Serializes the file as it is at the call. A file with a signature or usage rights gets an
   * incremental update, and any other is rewritten.
   *
   * @returns The bytes of the file.
   * @throws {PdfEditError} If a change would invalidate a signature or a conformance claim.
   */
  save(options?: SavePdfOptions): Promise<Uint8Array<ArrayBuffer>>;
}

/** A whole file, or those of its pages that are listed, from 1 and in any order. */
export type MergeSource = OpenedPdf | {
  readonly file: OpenedPdf;
  readonly pages?: readonly number[];
};
