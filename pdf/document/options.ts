import type { PageSize, Unit } from "../sizes.ts";

/** The size of a page. */
export interface PageOptions {
  /** Default: the document's, which is `"A4"` unless it says otherwise. */
  size?: PageSize;
  /** Whether the longer side runs across. Default: the document's, or `false`. */
  landscape?: boolean;
}

/** Options of a {@linkcode PdfDocument}. */
export interface PdfDocumentOptions extends PageOptions {
  /**
   * The unit of all lengths but font sizes and spacing in text.
   *
   * @default {"pt"}
   */
  unit?: Unit;
  /** The title, which viewers show in place of the file name. */
  title?: string;
  /** The author. */
  author?: string;
  /** The subject. */
  subject?: string;
  /** Search keywords. */
  keywords?: string;
  /** The name of the program that made it. */
  creator?: string;
  /** A BCP 47 tag such as `"en-GB"`, for screen readers and localized glyphs. */
  language?: string;
  /** The date of creation. With it, the same input gives the same bytes. Default: now. */
  date?: Date;
  /** Encrypts the file with AES-256, so that it opens only with this. Default: none. */
  password?: string;
  /**
   * Whether to compress the pages and fonts.
   *
   * @default {true}
   */
  compress?: boolean;
  /** Writes PDF/A-3u, which needs embedded fonts, no CMYK and no password. Default: for an `invoice`. */
  archive?: boolean;
  /** Files to embed. Default: none. */
  attachments?: readonly AttachmentOptions[];
  /** Makes it a Factur-X (ZUGFeRD) invoice, which is an archival file with this XML attached. */
  invoice?: InvoiceOptions;
}

/** The options of a file. Only a laid-out document has the structure for `accessible`. */
export type FileOptions = PdfDocumentOptions & { accessible?: boolean };

/** A file to attach. */
export interface AttachmentOptions {
  /** Its name, without directories. */
  name: string;
  /** Its contents. Text is written as UTF-8. */
  bytes: Uint8Array | ArrayBuffer | string;
  /** Its media type, such as `"text/csv"`. */
  type: string;
  /** A description, which viewers show. */
  description?: string;
  /**
   * Its relationship to the document.
   *
   * @default {"Unspecified"}
   */
  relationship?: "Source" | "Data" | "Alternative" | "Supplement" | "Unspecified";
}

/** A profile of Factur-X. */
export type InvoiceLevel = "MINIMUM" | "BASIC WL" | "BASIC" | "EN 16931" | "EXTENDED" | "XRECHNUNG";

/** A machine-readable invoice. */
export interface InvoiceOptions {
  /** The Cross Industry Invoice, which is attached as it is and not validated. */
  xml: string | Uint8Array | ArrayBuffer;
  /** The profile that the XML follows. */
  level: InvoiceLevel;
}

/** The destination and nesting level of a bookmark. */
export interface BookmarkOptions {
  /** The page's number, from 1. Default: the last page so far. */
  page?: number;
  /**
   * The distance from the top of the page.
   *
   * @default {0}
   */
  top?: number;
  /**
   * From 1 to 32. It goes under the last bookmark of a lower level.
   *
   * @default {1}
   */
  level?: number;
}
