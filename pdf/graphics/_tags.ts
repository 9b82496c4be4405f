// The interface to the structure tree of a tagged file. `document/standards/` implements it.

/** A standard structure type (ISO 32000-1, 14.8.4). */
export type Role =
  | "Document"
  | "Div"
  | "BlockQuote"
  | "Caption"
  | "TOC"
  | "TOCI"
  | "P"
  | `H${number}`
  | "L"
  | "LI"
  | "Lbl"
  | "LBody"
  | "Table"
  | "THead"
  | "TBody"
  | "TFoot"
  | "TR"
  | "TH"
  | "TD"
  | "Span"
  | "Note"
  | "Reference"
  | "Code"
  | "Link"
  | "Form"
  | "Figure";

export interface TagOptions {
  readonly alt?: string;
  readonly actualText?: string;
  readonly language?: string;
  readonly attributes?: string;
}

/** A structure element. It is written and freed once it and its children are released. */
export interface Tag {
  /** The entries of its attribute dictionary, in PDF's syntax. */
  attributes: string | undefined;
  /** Appends a child, which needs one `release`. */
  child(role: Role, options?: TagOptions): Tag;
  /** Returns the last child if it has this `key`, or else a new one. It needs no `release`. */
  inline(key: unknown, role: Role, options?: TagOptions): Tag;
  /** Requires `count` calls of `release`, in place of one. */
  expect(count: number): void;
  release(): void;
  /** Adds the next marked content of the current page, and returns its `BDC` operator. */
  mark(): string;
  /** Adds an annotation of the current page. Returns its object number and its parent tree key. */
  annotate(): { readonly id: number; readonly key: number };
}

/** The structure role and language of a span. */
export interface SpanSemantics {
  readonly role?: "Figure" | "Code" | "Reference" | "Span";
  readonly language?: string;
  /** Describes a figure or a link. */
  readonly text: string;
}
