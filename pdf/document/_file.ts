import type { Canvas, Link, LinkTarget, PagePosition } from "../graphics/_canvas.ts";
import { Form, type FormField } from "./_form.ts";
import { embedsFonts } from "./_metadata.ts";
import { type Bookmark, writeOutline } from "./_outline.ts";
import { type Insert, orderPages } from "./_page_order.ts";
import type { Resources } from "../graphics/_resources.ts";
import type { Tag } from "../graphics/_tags.ts";
import type { FileOptions } from "./options.ts";
import type { Standards } from "./standards/_standards.ts";
import { writeImage } from "../images/_image_xobject.ts";
import { createEncryption } from "../syntax/encryption/_encryption.ts";
import { writerStates } from "../syntax/writer/_writer_state.ts";
import { name, type PdfDictionary, PdfRef, type PdfValue } from "../syntax/objects/values.ts";
import { PdfWriter } from "../syntax/writer/writer.ts";

/** The maximum length of a link's description, in characters. */
const MAX_DESCRIPTION = 1000;
const PAGE = name("Page");
/** The extension with which a PDF 1.7 file declares AES-256. */
const AES_256 = { ADBE: { BaseVersion: name("1.7"), ExtensionLevel: 8 } };

/** A URI action allows only ASCII. */
export function toAsciiUrl(url: string): string {
  return url.toWellFormed().replace(/[^!-~]+/g, encodeURIComponent);
}

/** Writes finished pages to a file, and retains only their references and heights. */
export class PdfFile {
  readonly writer: PdfWriter;
  /** The named link destinations. */
  readonly anchors: Map<string, PagePosition> = new Map();
  readonly #options: FileOptions;
  readonly #date: Date;
  readonly #resources: Resources;
  readonly #tree: PdfRef;
  readonly #shared: PdfRef;
  readonly #pages: PdfRef[] = [];
  readonly #heights: number[] = [];
  readonly #images: Record<string, PdfRef> = {};
  /** Internal links are written last, when every destination is known. */
  readonly #innerLinks: {
    ref: PdfRef;
    target: LinkTarget;
    entries: PdfDictionary;
    page: number;
  }[] = [];
  readonly #form: Form;
  #standards: Standards | undefined;

  constructor(resources: Resources, options: FileOptions) {
    this.writer = new PdfWriter({ compress: options.compress });
    this.#options = options;
    this.#date = options.date ?? new Date();
    this.#resources = resources;
    this.#tree = this.writer.reserve();
    this.#shared = this.writer.reserve();
    this.#form = new Form(this.writer, (canvas) => this.writeContent(canvas, undefined, {
      Type: name("XObject"),
      Subtype: name("Form"),
      BBox: [0, 0, canvas.width, canvas.height],
      Resources: this.#shared,
    }));
  }

  get #hasStandards(): boolean {
    return embedsFonts(this.#options) || this.#options.attachments !== undefined;
  }

  /** Whether `start` must be awaited before anything is written. */
  get mustStart(): boolean {
    return this.#hasStandards || this.#options.password !== undefined;
  }

  async start(): Promise<void> {
    const { password } = this.#options;
    if (password !== undefined) {
      writerStates.get(this.writer)!.encryption = await createEncryption(password);
    }
    if (!this.#hasStandards) return;
    const { Standards } = await import("./standards/_standards.ts");
    this.#standards = new Standards(this.writer, this.#options, this.#date);
  }

  /** The root structure element, in a tagged file. */
  get tag(): Tag | undefined {
    return this.#standards?.structure?.document;
  }

  get pageCount(): number {
    return this.#pages.length;
  }

  /** Writes a canvas's content stream, and its images that are not written yet. */
  writeContent(canvas: Canvas, ref?: PdfRef, entries: PdfDictionary = {}): PdfRef {
    this.#standards?.validateCanvas(canvas);
    for (const [name, image] of canvas.images) {
      this.#images[name] ??= writeImage(this.writer, image);
    }
    return this.writer.stream(entries, canvas.content(), ref);
  }

  /** Writes a page. `overlay` is reserved for operators that run after the canvas's. */
  addPage(canvas: Canvas, overlay?: PdfRef, fields: readonly FormField[] = []): void {
    const content = this.writeContent(canvas);
    const annotations = canvas.links.map((link) => this.#writeLink(link));
    for (const field of fields) annotations.push(this.#form.writeField(field, canvas.height));
    this.#heights.push(canvas.height);
    const tagged = this.#standards?.structure?.endPage();
    this.#pages.push(this.writer.object({
      Type: PAGE,
      Parent: this.#tree,
      MediaBox: [0, 0, canvas.width, canvas.height],
      Resources: this.#shared,
      Contents: overlay ? [content, overlay] : content,
      Annots: annotations.length > 0 ? annotations : undefined,
      ...tagged?.entries,
    }, tagged?.ref));
  }

  /** Returns all bytes that were not taken from the writer. */
  finish(bookmarks: readonly Bookmark[], inserts: readonly Insert[] = []): Uint8Array<ArrayBuffer> {
    const { writer } = this;
    const { title, author, subject, keywords, creator, language } = this.#options;
    for (const { ref, target, entries, page } of this.#innerLinks) {
      const position = "anchor" in target
        ? this.anchors.get(target.anchor) ?? { page, y: 0 }
        : target as PagePosition;
      writer.object({ ...entries, Dest: this.#createDestination(position) }, ref);
    }
    writer.object(this.#createResources(), this.#shared);
    const { pages, labels } = orderPages(this.#pages, inserts);
    writer.object({ Type: name("Pages"), Kids: pages, Count: this.pageCount }, this.#tree);
    const inputInfo = {
      Title: title,
      Author: author,
      Subject: subject,
      Keywords: keywords,
      Creator: creator,
      Producer: "Plinth",
      CreationDate: this.#date,
    };
    const { info = inputInfo, catalog, id } = this.#standards?.finish(inputInfo) ?? {};
    const root = writer.object({
      Type: name("Catalog"),
      Pages: this.#tree,
      PageLabels: labels,
      AcroForm: this.#form.finish(embedsFonts(this.#options)),
      Lang: language,
      Extensions: this.#options.password === undefined ? undefined : AES_256,
      ViewerPreferences: title ? { DisplayDocTitle: true } : undefined,
      Outlines: bookmarks.length > 0
        ? writeOutline(writer, bookmarks, (position) => this.#createDestination(position))
        : undefined,
      ...catalog,
    });
    return writer.finish({ root, info: writer.object({ ...info }), id });
  }

  #writeLink(link: Link): PdfRef {
    const { rect, target, description } = link;
    const tagged = link.tagged ?? this.#standards?.structure?.tagArtifactLink();
    const ref = tagged ? new PdfRef(tagged.id) : this.writer.reserve();
    const entries = {
      Type: name("Annot"),
      Subtype: name("Link"),
      Rect: rect,
      Border: [0, 0, 0],
      StructParent: tagged?.key,
      Contents: tagged && (description?.trim() || describeTarget(target)).slice(0, MAX_DESCRIPTION),
    };
    if ("url" in target) {
      return this.writer.object(
        { ...entries, A: { S: name("URI"), URI: toAsciiUrl(target.url) } },
        ref,
      );
    }
    this.#innerLinks.push({ ref, target, entries, page: this.pageCount + 1 });
    return ref;
  }

  #createDestination({ page, y }: PagePosition): PdfValue {
    const ref = this.#pages[page - 1];
    if (ref) {
      return [ref, name("XYZ"), null, this.#heights[page - 1]! - y, null];
    }
    throw new RangeError(
      `Cannot resolve a link or bookmark to page ${page}: the last page is ` + `${this.pageCount}`,
    );
  }

  #createResources(): PdfDictionary {
    const { fonts, opacities, patterns } = this.#resources;
    const group = (entries: Iterable<readonly [string, PdfValue]>): PdfDictionary | undefined => {
      const list = [...entries];
      return list.length > 0 ? Object.fromEntries(list) : undefined;
    };
    return {
      Font: group(fonts.map(({ name, use }) => [name, use.write(this.writer)])),
      XObject: group(Object.entries(this.#images)),
      ExtGState: group(
        opacities.entries().map(([alpha, name]) => [name, { ca: alpha, CA: alpha }]),
      ),
      Pattern: group(patterns.entries().map(([name, value]) => [name, this.writer.object(value)])),
    };
  }
}

/** Returns the description of a link without text. */
function describeTarget(target: LinkTarget): string {
  return "url" in target
    ? target.url || "#"
    : `#${"anchor" in target ? target.anchor : target.page}`;
}
