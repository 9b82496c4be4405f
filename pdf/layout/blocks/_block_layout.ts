import {
  throwInvalidArgument,
  validateChoice,
  validateInteger,
  validateOptions,
} from "../../../_internal/validation.ts";
import type { Color } from "../../color.ts";
import { BLACK, resolveColor, type ResolvedPaint } from "../../graphics/_paint.ts";
import { countWordDirections, DirectionCount } from "../../text/_bidi.ts";
import { createSpacing } from "../../text/_leading.ts";
import { breakLines } from "../../text/_line_breaking.ts";
import type { TextSegment } from "../../text/_segmentation.ts";
import { type ResolvedStyle, validateFontSize } from "../../text/_text_style.ts";
import { ALERTS, drawIcon } from "./_alerts.ts";
import { layOutCode } from "../code/_code_block.ts";
import type { TableOfContents } from "./_table_of_contents.ts";
import type { Pages } from "../pagination/_pages.ts";
import { layOutCanvas, layOutSpacer } from "./_boxes.ts";
import { layOutGroup, layOutRow } from "./_containers.ts";
import { layOutImage } from "./_figure.ts";
import {
  addDecoration,
  type FragmentSink,
  type LayoutContext,
  NestedFlow,
} from "../_fragment_sink.ts";
import { createMarkerLine, ListMarkers, MARKER_GAP } from "./_list_markers.ts";
import {
  HEADING_SIZES,
  INDENT,
  MAX_DEPTH,
  MAX_NESTED_HEIGHT_RATIO,
  type NormalizedListItem,
  normalizeListItem,
} from "../theme/_metrics.ts";
import { BLOCK_OPTIONS } from "../_option_names.ts";
import {
  createLineFragments,
  drawFittedLine,
  type Entry,
  type Frame,
  type LineStyle,
  type Note,
} from "../_fragment.ts";
import { listStandaloneAnchors, segmentRichText } from "../_spans.ts";
import { layOutTable } from "../table/_table.ts";
import {
  disableHyphenation,
  getHeadingTitle,
  type Theme,
  toPlainText,
  validateAlign,
} from "../theme/_theme.ts";
import type {
  AlertKind,
  Block,
  HeadingBlock,
  ListBlock,
  ParagraphBlock,
  QuoteBlock,
  RichText,
  SectionBlock,
} from "../blocks.ts";

const ACTION = "lay out block";

const TYPES = Object.keys(BLOCK_OPTIONS);
const WIDE_GAP_TYPES = new Set(["table", "image", "contents", "row", "group", "canvas"]);
const ALERT_KINDS = Object.keys(ALERTS) as AlertKind[];
// Lengths in font sizes.
const BLOCK_GAP = 0.7;
const ITEM_GAP = 0.25;
const NOTE_SIZE = 0.82;
/** The content width below which nested blocks get a reduced indent. */
const MIN_CONTENT_WIDTH = 8;
/** The maximum height of an inline image relative to the column, so that a heading fits above. */
const MAX_INLINE_HEIGHT_RATIO = 0.8;

function validateIterable<T>(value: T, option: string): T {
  if (
    typeof value === "object" && value &&
    (Symbol.iterator in value || Symbol.asyncIterator in value)
  ) {
    return value;
  }
  return throwInvalidArgument(ACTION, option, "an array or another iterable", value, TypeError);
}

function resolvePaint(color: Color | undefined, frame: Frame): ResolvedPaint {
  return color === undefined ? frame.paint : resolveColor(color);
}

/** Counts the directions of the texts in `parts`. Other iterables than arrays are not consumed. */
function countTexts(parts: unknown, count: DirectionCount, depth = 0): DirectionCount {
  if (!Array.isArray(parts) || depth > MAX_DEPTH) return count;
  for (const part of parts) {
    if (part?.type === "code") continue;
    if (part?.type === "field" && typeof part.label === "string") count.add(part.label);
    if (part?.type === "row" && Array.isArray(part.columns)) {
      for (const column of part.columns) countTexts(column?.blocks, count, depth + 1);
    }
    const { text, blocks } = part?.type ? part as NormalizedListItem : normalizeListItem(part);
    if (text !== undefined) count.add(toPlainText(text));
    countTexts(blocks ?? part?.items, count, depth + 1);
  }
  return count;
}

/** Converts blocks to fragments. Its generators yield wherever the layout can pause. */
export class BlockLayout implements LayoutContext {
  readonly #contents: TableOfContents;
  /** In a nested flow: the layout of the document body, which lays out all footnotes. */
  readonly #body: BlockLayout | undefined;
  #bodyFrame: Frame | undefined;

  constructor(
    readonly theme: Theme,
    readonly sink: FragmentSink,
    readonly pages: Pages,
    contents: TableOfContents,
    body?: BlockLayout,
  ) {
    this.#contents = contents;
    this.#body = body;
  }

  async *layOutBlocks(
    blocks: Iterable<Block> | AsyncIterable<Block>,
    frame: Frame,
  ): AsyncGenerator<void> {
    const { theme, sink } = this;
    this.#bodyFrame ??= frame;
    if (frame.depth > MAX_DEPTH) {
      throw new RangeError(
        `Cannot lay out blocks: lists, quotations and tables are nested over ${MAX_DEPTH} ` +
          "deep",
      );
    }
    let previous: Block | undefined;
    for await (const block of validateIterable(blocks, "blocks")) {
      validateChoice(ACTION, "type", block?.type, TYPES);
      validateOptions(ACTION, block, BLOCK_OPTIONS[block.type]);
      const tight = block.type === "list" && frame.lists > 0;
      const hasWideGap = WIDE_GAP_TYPES.has(block.type);
      const gap = theme.size * (tight ? ITEM_GAP : hasWideGap ? 1 : BLOCK_GAP);
      sink.requestSpace(gap);
      if (block.type === "paragraph") await this.#layOutParagraph(block, frame);
      else if (block.type === "heading") await this.#layOutHeading(block, frame, previous);
      else if (block.type === "code") await layOutCode(block, frame, this);
      else if (block.type === "image") await layOutImage(block, frame, this);
      else if (block.type === "rule") this.#addRule(frame, theme.size, 0.75);
      else if (block.type === "pageBreak") sink.breakPage();
      else if (block.type === "contents") this.#contents.layOut(block, frame, theme, sink);
      else if (block.type === "spacer") layOutSpacer(block, frame, this);
      else if (block.type === "canvas") layOutCanvas(block, frame, this);
      else if (block.type === "field") {
        const { layOutField } = await import("./_field.ts");
        layOutField(block, frame, this, (parts) => this.#isRightToLeft(parts));
      } else if (block.type === "section") frame = this.#startSection(block, frame);
      else if (block.type === "group") yield* layOutGroup(block, frame, this);
      else if (block.type === "row") {
        await layOutRow(block, frame, this, this.#isRightToLeft([block]));
      } else if (block.type === "list") yield* this.#layOutList(block, frame);
      else if (block.type === "quote") yield* this.#layOutQuote(block, frame);
      else {
        validateIterable(block.rows, "rows");
        yield* layOutTable(block, frame, this);
      }
      sink.requestSpace(gap);
      previous = block;
      yield;
    }
  }

  /** Returns the frame of the section's body. */
  #startSection(block: SectionBlock, frame: Frame): Frame {
    if (this.#body || frame.depth > 0) {
      throw new TypeError("Cannot lay out section: it must be a top-level block");
    }
    this.sink.breakPage();
    this.pages.startSection(block);
    // Adopts the column height of the section.
    this.sink.breakPage();
    this.#bodyFrame = { ...frame, width: this.pages.columnWidth };
    return this.#bodyFrame;
  }

  async layOutNested(blocks: Iterable<Block>, frame: Frame, theme: Theme): Promise<Entry[]> {
    const body = this.#body ?? this;
    const sink = new NestedFlow(body.sink.height * MAX_NESTED_HEIGHT_RATIO);
    for await (
      const _ of new BlockLayout(theme, sink, this.pages, this.#contents, body).layOutBlocks(
        blocks,
        frame,
      )
    );
    return sink.finish();
  }

  layOutFootnotes(): Promise<void> | undefined {
    return this.#body || this.theme.footnotes.pending.length === 0
      ? undefined
      : this.#layOutPendingNotes();
  }

  async #layOutPendingNotes(): Promise<void> {
    const { pending } = this.theme.footnotes;
    const theme = this.theme.withFontSize(this.theme.size * NOTE_SIZE);
    for (let next; (next = pending.shift());) await this.#layOutNote(next.note, next.blocks, theme);
  }

  async #layOutNote(note: Note, blocks: Iterable<Block>, theme: Theme): Promise<void> {
    const tag = this.#bodyFrame!.tag?.child("Note");
    const label = tag?.child("Lbl");
    const frame = { ...this.#bodyFrame!, tag, isNote: true };
    const rtl = this.#isRightToLeft(blocks);
    const number = createMarkerLine(
      `${note.number}`,
      theme.createStyle(theme.size, frame.paint),
      "ltr",
    );
    const gap = theme.size * MARKER_GAP;
    const [inner, gutter] = this.#indentFrame(
      frame,
      Math.max(theme.size * INDENT, number.width + gap),
      rtl,
    );
    let entries = await this.layOutNested(blocks, inner, theme);
    if (entries.length === 0) {
      entries = await this.layOutNested([{ type: "paragraph", text: " " }], inner, theme);
    }
    const availableWidth = Math.max(gutter - gap, gutter / 2);
    const { baseline = theme.size } = entries[0]!.fragment;
    entries[0] = addDecoration({ ...entries[0]!, space: theme.size * ITEM_GAP }, (canvas, x, y) => {
      drawFittedLine(
        canvas,
        number,
        rtl ? x + frame.width - availableWidth : x,
        y + baseline,
        availableWidth,
        rtl ? "left" : "right",
        label,
      );
    });
    tag?.release();
    note.entries = entries;
  }

  #segmentText(text: RichText, style: ResolvedStyle, { width, side }: Frame): TextSegment[] {
    // A text in both directions takes that of its container, whatever its first word is.
    const counts = side && this.theme.direction === "auto" &&
      countWordDirections(toPlainText(text));
    const isMixed = counts && counts.rtl > 0 && counts.ltr > 0;
    return segmentRichText(text, style, {
      theme: this.theme,
      direction: !isMixed ? undefined : side === "right" ? "rtl" : "ltr",
      width,
      height: this.sink.height * MAX_INLINE_HEIGHT_RATIO,
    });
  }

  async #layOutLines(segments: TextSegment[], frame: Frame, options: LineStyle): Promise<void> {
    await this.layOutFootnotes();
    const lines = breakLines(segments, frame.width);
    const spacing = this.theme.resolveSpacing(lines, options.spacing);
    for (const fragment of createLineFragments(lines, frame, { ...options, spacing })) {
      this.sink.add(fragment);
    }
  }

  #layOutParagraph(block: Omit<ParagraphBlock, "type">, frame: Frame): Promise<void> | void {
    const { theme } = this;
    const anchors = listStandaloneAnchors(block.text);
    if (anchors.length > 0) return anchors.forEach((name) => this.sink.addAnchor(name));
    const size = block.size === undefined ? theme.size : validateFontSize(block.size, "size");
    const segments = this.#segmentText(
      block.text,
      theme.createStyle(size, resolvePaint(block.color, frame)),
      frame,
    );
    // A colon introduces what follows.
    const keep = block.keepWithNext ?? segments.at(-1)?.word.text.endsWith(":");
    return this.#layOutLines(segments, frame, {
      spacing: createSpacing(size * theme.lineHeight, size),
      align: validateAlign(block.align) ?? frame.align ?? theme.align ?? frame.side,
      keepWithNext: keep ? "last" : undefined,
      tag: frame.tag?.child("P"),
    });
  }

  async #layOutHeading(block: HeadingBlock, frame: Frame, previous?: Block): Promise<void> {
    const { theme, sink } = this;
    const level = validateInteger(ACTION, "level", block.level ?? 1, 1, 6);
    const style = theme.createStyle(
      theme.size * HEADING_SIZES[level - 1]!,
      resolvePaint(block.color, frame),
      {
        bold: true,
      },
    );
    const title = getHeadingTitle(block.text);
    const { size } = style;
    const above = theme.size * 0.5 + size * 0.7;
    // A subheading follows its heading closely, but the next section does not.
    if (previous?.type === "heading" && (previous.level ?? 1) >= level) sink.setFixedSpace(above);
    else sink.requestSpace(above);
    if (block.id !== undefined) sink.addAnchor(block.id);
    if (title !== "" && !this.#body) {
      sink.attachDecoration(() => (canvas, _x, y) =>
        this.#contents.recordHeading(canvas, { title, level }, y, frame.depth === 0)
      );
    }
    const leading = size * Math.max(1, theme.lineHeight - 0.15);
    await this.#layOutLines(
      this.#segmentText(block.text, disableHyphenation(style), frame),
      frame,
      {
        spacing: createSpacing(leading, size),
        align: validateAlign(block.align) ?? frame.align,
        keepWithNext: "all",
        // A note is read after the block that refers to it, which may have later headings.
        tag: frame.tag?.child(
          title === "" || frame.isNote ? "P" : theme.levels!.getRole(title, level),
        ),
      },
    );
    const isRuled = level <= theme.palette.ruledHeadings && !this.#body;
    if (isRuled) this.#addRule(frame, size * 0.3, 0.6, true);
    sink.setFixedSpace(isRuled ? theme.size * 0.55 : size * 0.35);
  }

  #addRule(frame: Frame, height: number, thickness: number, keep = false): void {
    const paint = this.theme.palette.rule;
    this.sink.add({
      frame,
      height,
      keepWithNext: keep,
      draw: (canvas, x, y) =>
        canvas.fillRect(x + frame.x, y + height / 2, frame.width, thickness, paint),
    });
  }

  #isRightToLeft(parts: unknown): boolean {
    if (this.theme.direction !== "auto") return this.theme.direction === "rtl";
    return countTexts(parts, new DirectionCount()).rightToLeft ?? false;
  }

  /** Returns the frame of the next nesting level, and the width of its gutter. */
  #indentFrame(frame: Frame, requested: number, rtl: boolean): [Frame, number] {
    const spare = frame.width - this.theme.size * (this.#body ? 2 : MIN_CONTENT_WIDTH);
    const gutter = spare >= requested ? requested : Math.min(requested, frame.width / 8);
    const x = rtl ? frame.x : frame.x + gutter;
    const side = rtl ? "right" : undefined;
    return [{
      ...frame,
      x,
      width: frame.width - gutter,
      depth: frame.depth + 1,
      side,
      align: undefined,
    }, gutter];
  }

  async *#layOutQuote(block: QuoteBlock, frame: Frame): AsyncGenerator<void> {
    const { sink, theme: { size, palette } } = this;
    const alert = block.kind === undefined
      ? undefined
      : ALERTS[validateChoice(ACTION, "kind", block.kind, ALERT_KINDS)];
    const rtl = this.#isRightToLeft([block]);
    const [inner, gutter] = this.#indentFrame(frame, size * 1.1, rtl);
    const width = gutter / 5;
    const bar = {
      x: rtl ? frame.x + frame.width - width : frame.x,
      width,
      paint: alert?.paint ?? palette.rule,
    };
    const fades = !alert && (frame.paint === BLACK || frame.paint === palette.text);
    const quoted = {
      ...inner,
      bands: [...frame.bands, bar],
      paint: fades ? palette.muted : frame.paint,
      tag: frame.tag?.child("BlockQuote"),
    };
    if (alert) {
      const [titled, side] = this.#indentFrame(quoted, size * 1.5, rtl);
      const icon = side / 1.5;
      const left = rtl ? quoted.x + quoted.width - icon : quoted.x;
      sink.attachDecoration(({ baseline = size }) => (canvas, x, y) =>
        drawIcon(canvas, alert, x + left, y + baseline - icon * 0.86, icon)
      );
      const text = [{ text: block.title || alert.title, bold: true }];
      await this.#layOutParagraph(
        { text, keepWithNext: true, align: rtl ? "right" : "left" },
        { ...titled, paint: alert.paint },
      );
      sink.setFixedSpace(size * ITEM_GAP);
    }
    if (block.text !== undefined) await this.#layOutParagraph({ text: block.text }, quoted);
    if (block.blocks !== undefined) yield* this.layOutBlocks(block.blocks, quoted);
    if (alert) sink.requestSpace(size);
    quoted.tag?.release();
  }

  async *#layOutList(block: ListBlock, frame: Frame): AsyncGenerator<void> {
    const { theme, sink } = this;
    const { size } = theme;
    const { items } = block;
    const markers = new ListMarkers(block, frame, theme);
    const tag = frame.tag?.child("L", { attributes: markers.attributes });
    let rtl: boolean | undefined;
    for await (const entry of validateIterable(items, "items")) {
      const item = normalizeListItem(entry);
      rtl ??= this.#isRightToLeft(Array.isArray(items) ? items : [item]);
      const [indented, gutter] = this.#indentFrame(frame, markers.gutter, rtl);
      const itemTag = tag?.child("LI");
      sink.attachDecoration(markers.next(item.checked, gutter, rtl, itemTag));
      const side = rtl ? "right" : "left";
      const inner: Frame = {
        ...indented,
        side,
        lists: frame.lists + 1,
        tag: itemTag?.child("LBody"),
      };
      itemTag?.release();
      if (item.text !== undefined) await this.#layOutParagraph({ text: item.text }, inner);
      if (item.blocks !== undefined) yield* this.layOutBlocks(item.blocks, inner);
      // An empty item still has its marker.
      if (sink.hasDecorations) await this.#layOutParagraph({ text: " " }, inner);
      inner.tag?.release();
      sink.requestSpace(size * ITEM_GAP);
      yield;
    }
    tag?.release();
  }
}
