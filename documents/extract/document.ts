/** A format whose text can be extracted. */
export type DocumentFormat = "markdown" | "html" | "docx" | "pdf" | "text";

/** A heading with the text up to the next one, a page of a PDF, or all of a plain text. */
export interface DocumentSection {
  /** The heading. For a page of a PDF, it is the title of the bookmark that covers the page. */
  heading?: string;
  /** The fragment of a link to the heading: an HTML id, a GitHub slug or a Word bookmark. */
  anchor?: string;
  /** The page of a PDF, from 1. */
  page?: number;
  /** The line on which the section starts in Markdown, HTML or plain text, from 1. */
  line?: number;
  /** The text below the heading. A line feed separates blocks, and a tab the cells of a row. */
  text: string;
}

/** The text that a reader of a file sees. */
export interface ExtractedDocument {
  /** The title in the metadata, or else the first heading, or else the file's name, or `""`. */
  title: string;
  /** The sections, in reading order. */
  sections: DocumentSection[];
}

/** Options of {@linkcode extractDocument}. */
export interface ExtractOptions {
  /** The file's name or path. Its extension selects the format, unless the bytes are PDF or docx. */
  name?: string;
  /** The format, in place of the one that `name` and the bytes indicate. */
  format?: DocumentFormat;
  /**
   * The encoding of text that is not Unicode and, in HTML, declares no `charset`.
   *
   * @default {"windows-1252"}
   */
  fallbackEncoding?: string;
  /** The password of an encrypted PDF. */
  password?: string;
  /**
   * The maximum size of the file, and of the XML that a docx inflates to. The default is 1 GiB for
   * a PDF, 16 MiB for Markdown, and 128 MiB for the rest.
   */
  maxBytes?: number;
}
