// Converts an HTML element tree to blocks. Only markup that GitHub allows has an effect.
import { MAX_DEPTH } from "../layout/theme/_metrics.ts";
import { toSpans } from "../layout/theme/_theme.ts";
import type {
  AlertKind,
  Block,
  CellOptions,
  ListBlock,
  ListItem,
  RichText,
  Span,
} from "../layout/blocks.ts";
import { NUMBERINGS } from "../layout/blocks/_list_markers.ts";
import { ALIGNMENTS, SIDES } from "../text/_text_style.ts";
import type { TextAlign } from "../text.ts";
import { createInlineImage } from "./_images.ts";
import { createNestingError } from "./_lexer.ts";
import {
  isVisible,
  replaceShortcodes,
  type ResolvedResources,
  SpanBuilder,
  type Style,
  toRichText,
} from "./_spans.ts";
import { buildTable, findChildren } from "./_tables.ts";
import { BLOCK_TAGS, MEDIA_TAGS, STYLES, TRANSPARENT_TAGS } from "./_tags.ts";
import { createElement, type Element, getTextContent, listElements, type Node } from "./_tree.ts";

const DIAGRAMS = ["mermaid", "geojson", "topojson", "stl"];
/** Text does not wrap around images. A floated image taller than this, in pixels, is a block. */
const MAX_INLINE_FLOAT_HEIGHT = 64;
const RIGHT_TO_LEFT_MARK = "\u200f";
const LANGUAGE = /^[a-z]{2,3}(-[a-z\d]{2,8})*$/i;
const PAGE_BREAK = /break-(before|after)\s*:\s*(?:always|page)/i;

/** The inherited state of an element. */
interface Context {
  readonly style: Style;
  readonly align?: TextAlign;
  readonly isRightToLeft?: boolean;
  /** Set in a heading or a cell, where a lone image stays inline. */
  readonly isLine?: boolean;
  readonly isHeading?: boolean;
  /** Collects the alternative texts of skipped images, to keep them out of a heading. */
  readonly descriptions?: SpanBuilder;
  readonly keepWithNext?: boolean;
  readonly depth: number;
}

function deriveContext({ name, attributes: { align, dir } }: Element, outer: Context): Context {
  if (align === undefined && dir === undefined && name !== "center") return outer;
  const side = name === "center"
    ? "center"
    : align?.trim().toLowerCase().replace("middle", "center");
  return {
    ...outer,
    align: ALIGNMENTS.find((each) => each === side) ?? outer.align,
    isRightToLeft: dir === undefined ? outer.isRightToLeft : dir.toLowerCase() === "rtl",
  };
}

function applyStyle(context: Context, style: Style): Context {
  return { ...context, style: { ...context.style, ...style } };
}

export function buildBlocks(nodes: readonly Node[], resolved: ResolvedResources): Block[] {
  return new BlockBuilder(resolved).build(nodes, { style: {}, depth: 0 });
}

/** Makes the blocks of one container: the document, an item, a quotation or a cell. */
class BlockBuilder {
  readonly #resolved: ResolvedResources;
  readonly #blocks: Block[] = [];
  readonly #spans = new SpanBuilder();
  /** The context of the block that contains the pending spans. */
  #context!: Context;
  /** The state of a leading check box. */
  checked: boolean | undefined;

  constructor(resolved: ResolvedResources, readonly isItem = false) {
    this.#resolved = resolved;
  }

  build(nodes: readonly Node[], context: Context): Block[] {
    if (context.depth > MAX_DEPTH) throw createNestingError();
    this.#context = context;
    this.#visit(nodes, this.#context);
    this.#endParagraph();
    return this.#blocks;
  }

  #buildNested(nodes: readonly Node[], context: Context, more?: Partial<Context>): Block[] {
    return new BlockBuilder(this.#resolved).build(nodes, {
      ...context,
      depth: context.depth + 1,
      ...more,
    });
  }

  #skip(kind: string, source: string, reason?: string): void {
    this.#resolved.references.skip({ kind, source, ...reason && { reason } });
  }

  #add(block: Block): void {
    this.#endParagraph();
    this.#blocks.push(block);
  }

  #endParagraph(): void {
    const spans = this.#spans.take();
    if (spans.length === 0) return;
    const { align, isLine, isRightToLeft, keepWithNext } = this.#context;
    const [only, ...others] = spans.filter(isVisible);
    if (only?.inline && !only.inline.width && others.length === 0 && !isLine) {
      const anchors = spans.filter((span) => span !== only);
      if (anchors.length > 0) this.#blocks.push({ type: "paragraph", text: anchors });
      return this.#addImage(only, align ?? (isRightToLeft ? "right" : "left"));
    }
    if (isRightToLeft && only) spans.unshift({ text: RIGHT_TO_LEFT_MARK });
    this.#blocks.push({
      type: "paragraph",
      text: toRichText(spans),
      ...align && { align },
      ...keepWithNext && { keepWithNext },
    });
  }

  #addImage({ text: alt, inline, link }: Span, align: TextAlign): void {
    this.#add({
      type: "image",
      image: inline!.image,
      align: align === "justify" ? "left" : align,
      ...alt && { alt },
      ...link && { link },
    });
  }

  #visit(nodes: readonly Node[], context: Context): void {
    for (const node of nodes) {
      if (typeof node !== "string") this.#visitElement(node, context);
      else {
        this.#spans.text(
          context.style.code ? node : replaceShortcodes(node, this.#resolved),
          context.style,
        );
      }
    }
  }

  #addAnchor(name: string | undefined): void {
    if (!name) return;
    const id = name.toLowerCase().replace(/^user-content-/, "");
    this.#resolved.ids.add(id);
    this.#spans.add({ text: "", id });
  }

  #visitElement(node: Element, context: Context): void {
    const { name, attributes, children } = node;
    // On code, `lang` names the programming language.
    if (name !== "pre" && LANGUAGE.test(attributes.lang ?? "")) {
      context = applyStyle(context, { language: attributes.lang });
    }
    const isBlock = BLOCK_TAGS.has(name) ||
      // A `kbd` with several lines is used as a box.
      (name === "kbd" && findChildren(node, /^br$/).length > 1);
    if (isBlock) return this.#visitBlock(node, deriveContext(node, context));
    this.#addAnchor(attributes.id);
    const style = STYLES.get(name);
    if (style) return this.#visit(children, applyStyle(context, style));
    switch (name) {
      case "a":
        this.#addAnchor(attributes.name);
        return this.#visit(children, this.#applyLink(attributes.href, context));
      case "img":
        return this.#visitImage(node, context);
      case "br":
        return this.#spans.lineBreak();
      case "wbr":
        return this.#spans.text("\u200b", context.style);
      case "q":
        return this.#visit(["“", ...children, "”"], context);
      case "rt":
        return this.#visit(["(", ...children, ")"], context);
      case "rp":
      case "#raw":
        return;
      case "#literal":
        return this.#spans.text(getTextContent(node), context.style);
      case "#mark":
        return this.#spans.add({ text: "", note: this.#resolved.notes.get(attributes.label!) });
      case "#formula":
        this.#skip("math", getTextContent(node));
        return this.#visit(children, applyStyle(context, { code: true }));
      case "input":
        if (attributes.type !== "checkbox") return this.#skip("html", "<input>");
        if (this.isItem && this.checked === undefined) {
          this.checked = attributes.checked !== undefined;
        } else this.#spans.text(attributes.checked === undefined ? "[ ]" : "[x]", context.style);
        return;
    }
    if (MEDIA_TAGS.has(name)) this.#skip("html", `<${name}>`, "a page cannot play it");
    else if (!TRANSPARENT_TAGS.has(name)) this.#skip("html", `<${name}>`);
    const address = MEDIA_TAGS.has(name) &&
      listElements([node]).map(({ attributes }) => attributes.src).find((src) =>
        /^https?:/.test(src ?? "")
      );
    if (address) this.#spans.text(` ${address} `, { ...context.style, link: address });
    this.#visit(children, context);
  }

  #applyLink(href: string | undefined, context: Context): Context {
    const address = href?.trim().replace(/^\/\//, "https://").replace(/^#user-content-/, "#");
    const link = this.#resolved.references.resolveLink(address ?? "");
    if (link === undefined) return context;
    this.#resolved.links.add(link);
    return applyStyle(context, { link });
  }

  #visitImage(node: Element, context: Context): void {
    const { references, sources } = this.#resolved;
    const source = sources.get(node);
    if (source === undefined) return;
    const text = node.attributes.alt?.replace(/\s+/g, " ").trim() ?? "";
    const image = references.images.get(source);
    if (image === undefined) {
      const { descriptions, isHeading } = context;
      // The alternative text is the title if the heading has no other text.
      if (isHeading && !descriptions) return this.#spans.text(text, context.style);
      if (text) (descriptions ?? this.#spans).text(`[${text}]`, { ...context.style, italic: true });
      return descriptions?.text(" ", {});
    }
    const { link } = context.style;
    const span = { text, inline: createInlineImage(image, node), ...link && { link } };
    const side = SIDES.find((side) => side === node.attributes.align?.toLowerCase());
    const floats = side && side !== "center" && !context.isLine && !span.inline.width &&
      span.inline.image.height > MAX_INLINE_FLOAT_HEIGHT;
    if (floats) this.#addImage(span, side);
    else this.#spans.add(span);
  }

  #visitBlock(node: Element, context: Context): void {
    const { name, attributes, children } = node;
    const pageBreak = PAGE_BREAK.exec(attributes.style ?? "")?.[1]?.toLowerCase();
    const outer = this.#context;
    this.#endParagraph();
    if (pageBreak === "before") this.#add({ type: "pageBreak" });
    this.#addAnchor(attributes.id);
    this.#context = context;
    if (/^h\d$/.test(name)) this.#visitHeading(node, context);
    else if (name === "ul" || name === "ol") this.#visitList(node, context);
    else if (name === "table") this.#visitTable(node, context);
    else if (name === "pre") this.#visitCode(node);
    else if (name === "hr") this.#add({ type: "rule" });
    else if (name === "blockquote") {
      const { "#kind": kind, "#title": title } = attributes;
      const blocks = this.#buildNested(children, context);
      this.#add({
        type: "quote",
        ...kind && { kind: kind as AlertKind },
        ...title && { title },
        blocks,
      });
    } else if (name === "dd") {
      this.#add({ type: "list", unmarked: true, items: [this.#buildListItem(node, context)] });
    } else if (name === "li") this.#visitList(createElement("ul", [node]), context);
    else if (name === "summary" || name === "dt") {
      this.#context = { ...applyStyle(context, { bold: true }), keepWithNext: true };
      this.#visit(children, this.#context);
    } else this.#visit(children, context);
    this.#endParagraph();
    if (pageBreak === "after") this.#add({ type: "pageBreak" });
    this.#context = outer;
  }

  #visitHeading(node: Element, context: Context): void {
    const title = getTextContent(node).replace(/^\s*\n\s*|\n\s*$/g, "");
    const descriptions = title.trim() === "" ? undefined : new SpanBuilder();
    const blocks = this.#buildNested(node.children, context, {
      isLine: true,
      isHeading: true,
      descriptions,
    });
    const count = blocks.findIndex(({ type }) => type !== "paragraph");
    const lines = blocks.splice(0, count < 0 ? blocks.length : count) as {
      text: RichText;
      align?: TextAlign;
    }[];
    const spans = lines.flatMap(({ text }, i) =>
      i ? [{ text: "\n" }, ...toSpans(text)] : toSpans(text)
    );
    const id = this.#resolved.references.createSlug(title);
    const align = lines[0]?.align;
    this.#resolved.ids.add(id);
    this.#add(
      spans.some(isVisible)
        ? {
          type: "heading",
          level: Number(node.name[1]),
          text: toRichText(spans),
          id,
          ...align && { align },
        }
        : { type: "paragraph", text: [...spans, { text: "", id }] },
    );
    const described = descriptions?.take() ?? [];
    if (described.length > 0) {
      this.#add({ type: "paragraph", text: described, ...align && { align } });
    }
    for (const block of blocks) this.#add(block);
  }

  #visitCode(node: Element): void {
    const inner = listElements([node]);
    const label = node.attributes.lang ??
      /\blang(?:uage)?-(\S+)/.exec(inner.map(({ attributes }) => attributes.class).join(" "))?.[1];
    // As in `js title="a.js"`, `rust,ignore` and `{r}`.
    const language = /^[\s{.]*([^\s,:{}]*)/.exec(label ?? "")![1]!.toLowerCase();
    const text = getTextContent(node).replace(/\n$/, "");
    if (language === "math") this.#skip("math", text);
    else if (DIAGRAMS.includes(language)) this.#skip("diagram", language);
    for (const { name, attributes } of inner.slice(1)) {
      if (name === "img") this.#skip("image", attributes.src ?? "");
      this.#addAnchor(attributes.id ?? attributes.name);
    }
    this.#add({ type: "code", text, ...language && { language } });
  }

  #buildListItem(node: Element, outer: Context): ListItem {
    const builder = new BlockBuilder(this.#resolved, true);
    builder.#addAnchor(node.attributes.id);
    // List markers are not aligned, so neither is their text.
    const context = { ...deriveContext(node, outer), align: undefined, depth: outer.depth + 1 };
    const blocks = builder.build(node.children, context);
    const task = builder.checked !== undefined && { checked: builder.checked };
    const [first, ...rest] = blocks;
    const isLoose = findChildren(node, /^p$/).length > 0;
    if (isLoose || first?.type !== "paragraph") return { blocks, ...task };
    if (rest.length > 0) return { text: first.text, blocks: rest, ...task };
    return task ? { text: first.text, ...task } : first.text;
  }

  #visitList({ name, attributes, children }: Element, context: Context): void {
    const items: Element[] = [];
    const before: Node[] = [];
    for (const child of children) {
      const last = items.at(-1);
      if (typeof child !== "string" && child.name === "li") {
        items.push({ ...child, children: [...child.children] });
      } // A list that is written between two items belongs to the first.
      else (last ? last.children as Node[] : before).push(child);
    }
    const loose = this.#buildNested(before, context);
    if (loose.length > 0) this.#add({ type: "list", unmarked: true, items: [{ blocks: loose }] });
    if (items.length === 0) return;
    const list: ListBlock = {
      type: "list",
      items: items.map((item) => this.#buildListItem(item, context)),
    };
    if (name === "ol") {
      const start = parseInt(attributes.start ?? "");
      const numbering = NUMBERINGS.find((each) => each === attributes.type);
      Object.assign(
        list,
        { ordered: true, start: start >= 0 && start <= 1e9 ? start : 1 },
        numbering && { numbering },
      );
    }
    this.#add(list);
  }

  #buildCell(node: Element, row: Element, outer: Context): CellOptions {
    const { align, ...context } = deriveContext(
      node,
      deriveContext(row, { ...outer, align: undefined }),
    );
    const anchors = [node, ...findChildren(row, /^t[dh]$/)[0] === node ? [row] : []]
      .flatMap(({ attributes: { id } }) => id ? createElement("a", [], { id }) : []);
    const blocks = this.#buildNested([...anchors, ...node.children], context, { isLine: true });
    const [first] = blocks;
    const isText = blocks.length <= 1 && (!first || (first.type === "paragraph" && !first.align));
    const requested = (node.attributes.valign ?? row.attributes.valign)?.toLowerCase();
    const verticalAlign = (["top", "middle", "bottom"] as const).find((each) => each === requested);
    return {
      ...isText ? { text: first?.type === "paragraph" ? first.text : "" } : { blocks },
      ...align && { align },
      ...verticalAlign && { verticalAlign },
    };
  }

  #visitTable(node: Element, context: Context): void {
    for (const caption of findChildren(node, /^caption$/)) {
      this.#visitBlock(caption, { ...context, keepWithNext: true });
    }
    const table = buildTable(node, (cell, row) => this.#buildCell(cell, row, context));
    const align = SIDES.find((side) => side === context.align);
    if (table) this.#add({ ...table, ...align && { align } });
  }
}
