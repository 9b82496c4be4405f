// Records headings, and lays out the table of contents.
import { validateInteger } from "../../../_internal/validation.ts";
import type { Bookmark } from "../../document/_outline.ts";
import type { Canvas } from "../../graphics/_canvas.ts";
import type { Tag } from "../../graphics/_tags.ts";
import { createSpacing } from "../../text/_leading.ts";
import { breakLines } from "../../text/_line_breaking.ts";
import { DirectionCount } from "../../text/_bidi.ts";
import { type FragmentSink, NestedFlow } from "../_fragment_sink.ts";
import { createMarkerLine } from "./_list_markers.ts";
import type { PageGeometry } from "../pagination/_page_geometry.ts";
import type { Pages } from "../pagination/_pages.ts";
import { createLineFragments, drawFittedLine, type Frame } from "../_fragment.ts";
import { segmentRichText } from "../_spans.ts";
import { disableHyphenation, getHeadingTitle, type Theme } from "../theme/_theme.ts";
import type { Block, ContentsBlock } from "../blocks.ts";

const ACTION = "lay out table of contents";

// In font sizes.
const INDENT = 1.3;
const NUMBER_WIDTH = 2.6;
const DOT_PITCH = 0.4;

type Heading = Pick<Bookmark, "title" | "level">;

/** The NUL prefix avoids a collision with a user's `id`. */
const getHeadingAnchor = (index: number): string => `\0${index}`;

function drawLeader(canvas: Canvas, from: number, to: number, y: number, theme: Theme): void {
  const pitch = Math.max(1, Math.round(theme.size * DOT_PITCH));
  // Aligns the dots of all lines to one grid.
  const start = Math.ceil(from / pitch) * pitch;
  if (start >= to) return;
  if (canvas.needsMarks) return canvas.drawArtifact(() => drawLeader(canvas, from, to, y, theme));
  canvas.withSavedState(() => {
    canvas.setStroke(theme.palette.muted, theme.size * 0.07, `[0 ${pitch}]0 d 1 J\n`);
    const vertical = canvas.height - y;
    canvas.graphics.number(start).number(vertical).text("m ").number(to).number(vertical).text(
      "l S\n",
    );
  });
}

export class TableOfContents {
  readonly #pages: Pages;
  /** All blocks, if the source is an array. */
  readonly #blocks: readonly Block[] | undefined;
  /** The top-level headings drawn so far. */
  readonly #headings: Bookmark[] = [];
  readonly #deferredTables: {
    block: ContentsBlock;
    after: number;
    geometry: PageGeometry;
    tag?: Tag;
  }[] = [];
  readonly #isLinked: boolean;

  constructor(blocks: unknown, pages: Pages) {
    this.#pages = pages;
    this.#blocks = Array.isArray(blocks) ? blocks : undefined;
    this.#isLinked = this.#blocks?.some((block) => block?.type === "contents") ?? false;
  }

  /** Records a heading at `y` on the page that is being drawn. */
  recordHeading(canvas: Canvas, { title, level }: Heading, y: number, isListed: boolean): void {
    const bookmark = this.#pages.addBookmark(title, level, y);
    if (!isListed) return;
    if (this.#isLinked) canvas.anchor(getHeadingAnchor(this.#headings.length), y);
    this.#headings.push(bookmark);
  }

  layOut(block: ContentsBlock, frame: Frame, theme: Theme, sink: FragmentSink): void {
    validateInteger(
      ACTION,
      "depth",
      block.depth ?? 3,
      validateInteger(ACTION, "from", block.from ?? 1, 1, 6),
      6,
    );
    if (sink instanceof NestedFlow || frame.depth > 0) {
      throw new TypeError("Cannot lay out table of contents: it must be a top-level block");
    }
    const tag = frame.tag?.child("TOC");
    if (this.#blocks === undefined) {
      sink.breakPage();
      const { count: after, geometry } = this.#pages;
      return void this.#deferredTables.push({ block, after, geometry, tag });
    }
    const headings = this.#blocks.flatMap((each) =>
      each?.type === "heading" ? { title: getHeadingTitle(each.text), level: each.level ?? 1 } : []
    ).filter(({ title }) => title !== "");
    for (const _ of this.#layOutEntries(block, headings, { ...frame, tag }, theme, sink));
  }

  /** Lays out the deferred tables of a streamed source, on inserted pages. */
  *finish(frame: Frame, theme: Theme, sink: FragmentSink): Generator<void> {
    for (const { block, after, geometry, tag } of this.#deferredTables) {
      const inner = { ...frame, width: geometry.columnWidth, tag };
      const entries = this.#layOutEntries(block, this.#headings, inner, theme, sink);
      yield* this.#pages.insert(
        after,
        geometry,
        (function* (): Generator<void> {
          // Adopts the column height of `geometry`.
          sink.breakPage();
          yield* entries;
          sink.breakPage();
        })(),
      );
    }
  }

  *#layOutEntries(
    { depth = 3, from = 1, title }: ContentsBlock,
    headings: readonly Heading[],
    frame: Frame,
    theme: Theme,
    sink: FragmentSink,
  ): Generator<void> {
    const listed = [...headings.entries()].filter(([, { level }]) =>
      level >= from && level <= depth
    );
    const levels = [...new Set(listed.map(([, { level }]) => level))].sort();
    const directions = new DirectionCount();
    for (const [, heading] of listed) directions.add(heading.title);
    const rtl = theme.direction === "auto" ? directions.rightToLeft : theme.direction === "rtl";
    const align = rtl ? "right" : "left";
    const { size } = theme;
    if (title !== undefined) {
      const style = theme.createStyle(size * 1.5, frame.paint, { bold: true });
      const constraints = { theme, width: frame.width, height: style.size, isMeasuring: true };
      const lines = breakLines(segmentRichText(title, style, constraints), frame.width);
      const spacing = theme.resolveSpacing(lines, createSpacing(style.size * 1.25, style.size));
      const tag = frame.tag?.child("Caption");
      for (const fragment of createLineFragments(lines, frame, {
        spacing,
        align,
        keepWithNext: "all",
        tag,
      })) {
        sink.add(fragment);
      }
      sink.setFixedSpace(size / 2);
    }
    const numberWidth = Math.min(size * NUMBER_WIDTH, frame.width / 4);
    for (const [i, [index, heading]] of listed.entries()) {
      const rank = levels.indexOf(heading.level);
      const leads = rank === 0 && levels.length > 1;
      const style = disableHyphenation(theme.createStyle(size, frame.paint, { bold: leads }));
      const indent = Math.min(rank * size * INDENT, frame.width / 4);
      const width = frame.width - indent - numberWidth;
      const inner = { ...frame, x: frame.x + (rtl ? numberWidth : indent), width };
      const lines = breakLines(
        segmentRichText(heading.title, style, { theme, width, height: size }),
        width,
      );
      const spacing = theme.resolveSpacing(lines, createSpacing(size * theme.lineHeight, size));
      const hasChildren = (listed[i + 1]?.[1].level ?? 0) > heading.level;
      const item = frame.tag?.child("TOCI");
      const link = item?.child("Link");
      const words = link?.child("Span");
      const digits = link?.child("Reference");
      item?.release();
      const fragments = createLineFragments(lines, inner, {
        tag: words,
        spacing,
        align,
        keepWithNext: hasChildren ? "last" : undefined,
      });
      sink.requestSpace(size * (leads ? 0.45 : 0.1));
      for (const [n, fragment] of fragments.entries()) {
        sink.add({
          ...fragment,
          draw: (canvas, edge, y) => {
            fragment.draw(canvas, edge, y);
            const known = this.#blocks ? undefined : this.#headings[index]!;
            canvas.link(
              edge + frame.x,
              y,
              frame.width,
              fragment.height,
              known ?? { anchor: getHeadingAnchor(index) },
              heading.title,
              link,
            );
            if (n < fragments.length - 1) return;
            const baseline = y + fragment.baseline!;
            const left = edge + inner.x;
            const free = width - lines[n]!.width - size / 2;
            if (rtl) drawLeader(canvas, left - size / 2, left + free, baseline, theme);
            else drawLeader(canvas, left + width - free, left + width + size / 2, baseline, theme);
            const drawNumber = (canvas: Canvas): void => {
              const number = createMarkerLine(`${this.#headings[index]!.page}`, style, "ltr");
              const x = rtl ? left - numberWidth : left + width;
              drawFittedLine(canvas, number, x, baseline, numberWidth, rtl ? "left" : "right");
            };
            canvas.drawTagged(
              digits,
              () => known ? drawNumber(canvas) : this.#pages.addPlaceholder(drawNumber),
            );
            link?.release();
          },
        });
      }
      yield;
    }
    frame.tag?.release();
  }
}
