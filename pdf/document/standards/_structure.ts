// The structure tree. Each element is written once it is complete, so memory stays bounded.
import type { Role, Tag, TagOptions } from "../../graphics/_tags.ts";
import { ObjectStreamWriter } from "../../syntax/writer/_object_stream_writer.ts";
import { name, type PdfDictionary, PdfRef, serialize } from "../../syntax/objects/values.ts";
import type { PdfWriter } from "../../syntax/writer/writer.ts";

/** Roles that are kept when empty, since tables must be regular and headings sequential. */
const KEPT = /^(T[RHD]|H\d|Document)$/;
const NONE: TagOptions = {};
/** Cached `BDC` operators, by role and MCID. */
const openings: Partial<Record<Role, string[]>> = {};

class Element implements Tag {
  attributes: string | undefined;
  #id = 0;
  /**
   * Unwritten child elements, the object numbers of written ones, and marked content: the bitwise
   * complement of an MCID on `#page`, or else a reference in PDF syntax.
   */
  readonly #kids: (Element | number | string)[] = [];
  /** The page of the kids that are plain MCIDs. */
  #page = 0;
  #pendingCount = 1;
  #key: unknown;

  constructor(
    readonly tree: Structure,
    readonly role: Role,
    readonly options: TagOptions,
    readonly parent: Element | undefined,
    readonly index: number,
  ) {
    this.attributes = options.attributes;
  }

  get id(): number {
    this.#id ||= this.tree.writer.reserve().id;
    return this.#id;
  }

  #add(role: Role, options: TagOptions): Element {
    const kid = new Element(this.tree, role, options, this, this.#kids.length);
    this.#kids.push(kid);
    return kid;
  }

  child(role: Role, options: TagOptions = NONE): Tag {
    this.#pendingCount++;
    return this.#add(role, options);
  }

  inline(key: unknown, role: Role, options: TagOptions = NONE): Tag {
    const last = this.#kids.at(-1);
    if (last instanceof Element && last.#key === key) return last;
    const kid = this.#add(role, options);
    kid.#key = key;
    return kid;
  }

  expect(count: number): void {
    this.#pendingCount += count;
    this.release();
  }

  release(): void {
    if (--this.#pendingCount !== 0) return;
    const parent = this.parent!;
    parent.#kids[this.index] = this.write();
    parent.release();
  }

  mark(): string {
    const { page, owners } = this.tree;
    const content = owners.push(this.id) - 1;
    this.#page ||= page;
    this.#kids.push(
      page === this.#page ? ~content : `<</Type/MCR/Pg ${page} 0 R/MCID ${content}>>`,
    );
    return (openings[this.role] ??= [])[content] ??= [`/${this.role}<</MCID `, content, ">>BDC"]
      .join("");
  }

  annotate(): { id: number; key: number } {
    const { writer, page, parents } = this.tree;
    const { id } = writer.reserve();
    this.#kids.push(`<</Type/OBJR/Pg ${page} 0 R/Obj ${id} 0 R>>`);
    return { id, key: parents.push(this.id) - 1 };
  }

  /** Adds a child that is already written. */
  adopt(id: number): void {
    this.#kids.push(id);
  }

  /**
   * Writes the element and its remaining children. Returns its object number, or 0 if it is empty.
   */
  write(): number {
    const kids = this.#kids;
    let isEmpty = true;
    for (let i = 0; i < kids.length; i++) {
      const kid = kids[i]!;
      if ((kids[i] = kid instanceof Element ? kid.write() : kid) !== 0) isEmpty = false;
    }
    if (isEmpty && !KEPT.test(this.role)) return 0;
    const { tree, id, attributes, options: { alt, actualText, language } } = this;
    const output = tree.objectStreamWriter.begin(id).text("<</S/").text(this.role).text("/P ")
      .number(this.parent?.id ?? tree.id).text("0 R");
    if (this.#page !== 0) output.text("/Pg ").number(this.#page).text("0 R");
    if (attributes) output.text(`/A<<${attributes}>>`);
    if (alt !== undefined) output.text(`/Alt${serialize(alt)}`);
    if (actualText !== undefined) output.text(`/ActualText${serialize(actualText)}`);
    if (language !== undefined) output.text(`/Lang${serialize(language)}`);
    if (this.role === "Note") output.text(`/ID(${formatNoteId(tree.notes.push(id))})`);
    output.text("/K[");
    for (const kid of kids as (number | string)[]) {
      if (typeof kid === "string") output.text(kid);
      else if (kid < 0) output.number(~kid);
      else if (kid > 0) output.number(kid).text("0 R ");
    }
    output.text("]>>");
    return id;
  }
}

/** Zero-padded, so that the IDs are sorted for the name tree. */
function formatNoteId(number: number): string {
  return `note${String(number).padStart(7, "0")}`;
}

export class Structure {
  readonly id: number;
  readonly objectStreamWriter: ObjectStreamWriter;
  /** The parent tree: by key, a page's array of elements, or an annotation's element. */
  readonly parents: number[] = [];
  readonly notes: number[] = [];
  /** By MCID: the element of each marked-content sequence on the current page. */
  readonly owners: number[] = [];
  readonly #document: Element;
  /** The links in headers and footers, which are tagged last. */
  readonly #artifactLinks: { page: number; id: number; key: number }[] = [];
  #page = 0;

  constructor(readonly writer: PdfWriter, compress: boolean) {
    this.id = writer.reserve().id;
    this.objectStreamWriter = new ObjectStreamWriter(writer, compress);
    this.#document = new Element(this, "Document", NONE, undefined, 0);
  }

  get document(): Tag {
    return this.#document;
  }

  /** The object number of the current page. */
  get page(): number {
    this.#page ||= this.writer.reserve().id;
    return this.#page;
  }

  /** Tags a link within an artifact, which PDF/UA still requires. */
  tagArtifactLink(): { id: number; key: number } {
    const artifactLink = {
      page: this.page,
      id: this.writer.reserve().id,
      key: this.parents.push(0) - 1,
    };
    this.#artifactLinks.push(artifactLink);
    return artifactLink;
  }

  /** Returns the current page's reference and its additional entries. */
  endPage(): { ref: PdfRef; entries: PdfDictionary } {
    const ref = new PdfRef(this.page);
    const { id } = this.writer.reserve();
    const output = this.objectStreamWriter.begin(id).text("[");
    for (const owner of this.owners) output.number(owner).text("0 R ");
    output.text("]");
    this.#page = 0;
    this.owners.length = 0;
    return { ref, entries: { StructParents: this.parents.push(id) - 1, Tabs: name("S") } };
  }

  /** Returns the additional catalog entries. */
  finish(): PdfDictionary {
    const { parents, notes, writer } = this;
    const rest = this.#document.child("Div") as Element;
    for (const { page, id, key } of this.#artifactLinks) {
      const link = parents[key] = writer.reserve().id;
      this.objectStreamWriter.begin(link)
        .text(`<</S/Link/P ${rest.id} 0 R/K<</Type/OBJR/Pg ${page} 0 R/Obj ${id} 0 R>>>>`);
      rest.adopt(link);
    }
    const K = new PdfRef(this.#document.write());
    this.objectStreamWriter.flush();
    const Nums = parents.flatMap((id, key) => [key, new PdfRef(id)]);
    const Names = notes.flatMap((id, i) => [formatNoteId(i + 1), new PdfRef(id)]);
    const root = writer.object({
      Type: name("StructTreeRoot"),
      K,
      ParentTree: writer.object({ Nums }),
      ParentTreeNextKey: parents.length,
      IDTree: notes.length > 0 ? writer.object({ Names }) : undefined,
    }, new PdfRef(this.id));
    return { StructTreeRoot: root, MarkInfo: { Marked: true } };
  }
}
