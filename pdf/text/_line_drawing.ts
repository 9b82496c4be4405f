import type { Canvas } from "../graphics/_canvas.ts";
import type { Tag } from "../graphics/_tags.ts";
import { LineTags } from "./_line_tags.ts";
import { drawBackground, drawForeground, type StyleSpan } from "./_decoration.ts";
import { type Line, reorderVisually } from "./_line_breaking.ts";
import type { ResolvedStyle } from "./_text_style.ts";
import type { TextSegment } from "./_segmentation.ts";
import type { FontResource, FontUse, Run } from "../fonts/_face.ts";
import type { ByteBuffer } from "../syntax/objects/_byte_buffer.ts";
import type { TextAlign } from "../text.ts";

const FILL_AND_STROKE = 2;
/** The stroke width of synthetic bold, relative to the font size. */
const SYNTHETIC_BOLD_STROKE = 0.03;
/** The shear of synthetic italic. */
const SYNTHETIC_ITALIC_SLANT = 0.2;

/**
 * Draws a line between `x` and `x + width`. Without `align`, it starts where its text does. The line
 * becomes content of `tag`, and releases it.
 */
export function drawLine(
  canvas: Canvas,
  line: Line,
  x: number,
  baseline: number,
  width: number,
  align: TextAlign | undefined,
  tag?: Tag,
): void {
  if (!canvas.needsMarks) tag = undefined;
  if (line.width === 0 && line.segments.every(({ word }) => word.runs.length === 0)) {
    return tag?.release();
  }
  const slack = width - line.width;
  const segments = reorderVisually(line.segments);
  const gaps = align === "justify" && !line.last && slack > 0 ? countGaps(segments) : 0;
  const extraSpacing = gaps > 0 ? slack / gaps : 0;
  if (align === "center") x += slack / 2;
  else if (
    align === "right" ||
    (align !== "left" && extraSpacing === 0 && line.segments[0]!.rtl)
  ) {
    x += slack;
  }
  const decorated = segments.some(isDecorated)
    ? findStyleSpans(segments, x, extraSpacing)
    : undefined;
  decorated?.forEach((each) => drawBackground(canvas, each, baseline));
  const pen = new LineWriter(canvas, x, baseline, extraSpacing);
  const tags = tag && new LineTags(tag, line);
  for (const segment of segments) {
    if (tags) pen.mark(tags.text(segment));
    pen.show(segment);
  }
  // Readers of tags would join the words of two lines.
  if (tags && line.ending === "space") pen.endWord(segments.at(-1)!.style, tags.end);
  pen.finish();
  decorated?.forEach((each) => drawForeground(canvas, each, baseline, tags));
  tag?.release();
}

function isDecorated({ style }: TextSegment): boolean {
  return style.decoration !== undefined || style.inlineBox !== undefined;
}

/** Justification widens the spaces, and spaces the glyphs of scripts that have none. */
function countGapsAfter({ word, spaces }: TextSegment): number {
  return word.unspaced ? spaces + word.count : spaces;
}

function countGaps(segments: readonly TextSegment[]): number {
  let gaps = 0;
  for (const segment of segments) gaps += countGapsAfter(segment);
  return segments.findLast(({ word }) => word.text !== "")?.word.unspaced ? gaps - 1 : gaps;
}

interface Marked {
  readonly run: Run;
  readonly style: ResolvedStyle;
  /** After each glyph. */
  readonly spacing: number;
  /** Where their run starts. */
  readonly x: number;
}

/** Writes the operators of one line, with as few changes of state as it can. */
class LineWriter {
  readonly #canvas: Canvas;
  readonly #output: ByteBuffer;
  readonly #baseline: number;
  readonly #extraSpacing: number;
  #x: number;
  #style: ResolvedStyle | undefined;
  #resource: FontResource | undefined;
  #use: FontUse | undefined;
  /** A space in the current font and style, once one was needed. */
  #space: string | undefined;
  #marked: Marked[] | undefined;
  #inString = false;
  #slanted = false;
  #spacing = 0;
  #scale = 1;
  #rise = 0;
  #moved = false;
  /** The `BDC` operator of the open marked content. */
  #opening = "";

  constructor(canvas: Canvas, x: number, baseline: number, extraSpacing: number) {
    this.#canvas = canvas;
    this.#output = canvas.beginTextLine(x, baseline);
    this.#x = x;
    this.#baseline = baseline;
    this.#extraSpacing = extraSpacing;
  }

  mark(opening: string): void {
    if (opening === this.#opening) return;
    this.#close();
    this.#output.text(this.#opening === "" ? " " : " EMC").text(this.#opening = opening);
    this.#style = undefined;
  }

  /** Adds a space at the right end of the line. */
  endWord(style: ResolvedStyle, opening: string): void {
    this.mark(opening);
    this.#showSpaces({ style, spaces: 1, gap: 0 });
  }

  show(segment: TextSegment): void {
    const { style, word } = segment;
    if (segment.level & 1) this.#showSpaces(segment);
    const spacing = word.joined
      ? 0
      : style.letterSpacing + (word.unspaced ? this.#extraSpacing : 0);
    for (const run of word.runs) {
      this.#prepare(run, style, spacing, run.scale ?? 1);
      this.#output.text(this.#use!.encode(run));
      if (run.marks !== undefined) {
        this.#marked ??= [];
        this.#marked.push({ run, style, spacing, x: this.#x });
      }
      this.#x += run.width * style.size / 1000 + run.count * spacing;
    }
    if (style.inlineBox) {
      this.#close();
      this.#output.text(" ");
      this.#x += segment.width;
      this.#moveTo(this.#x, 0);
      this.#style = undefined;
    }
    if (!(segment.level & 1)) this.#showSpaces(segment);
  }

  finish(): void {
    this.#close();
    if (this.#marked !== undefined) this.#showMarks(this.#marked);
    if (this.#opening !== "") this.#output.text(" EMC\n");
    if (this.#scale !== 1) this.#output.text("100 Tz\n");
    if (this.#rise !== 0) this.#output.text("0 Ts\n");
    // The canvas no longer knows where the line began.
    if (this.#moved) this.#canvas.endText();
  }

  #showSpaces({ style, spaces, gap }: Pick<TextSegment, "style" | "spaces" | "gap">): void {
    if (spaces === 0) return;
    const { space } = style.stack;
    this.#prepare(space, style, style.letterSpacing, 1);
    if (this.#space === undefined) {
      const extra = Math.round((style.wordSpacing + this.#extraSpacing) * 1e4 / style.size) / 10;
      this.#space = this.#use!.encode(space) +
        (space.resource.wide && extra !== 0 ? `)${-extra}(` : "");
    }
    for (let i = 0; i < spaces; i++) this.#output.text(this.#space);
    this.#x += gap + spaces * this.#extraSpacing;
  }

  /** Draws the line's combining marks in a second pass, with an empty `ActualText`. */
  #showMarks(marked: readonly Marked[]): void {
    this.#output.text("/Span<</ActualText()>>BDC ");
    for (const { run: { marks, scale = 1 }, style, spacing, x } of marked) {
      const size = style.size / 1000;
      for (const mark of marks!) {
        this.#prepare(mark.run, style, this.#spacing, scale);
        this.#close();
        const along = mark.x * scale + (this.#slanted ? mark.y * SYNTHETIC_ITALIC_SLANT : 0);
        this.#moveTo(x + along * size + mark.index * spacing, mark.y * size);
        this.#output.text("(").text(this.#use!.encode(mark.run)).text(")Tj\n");
      }
    }
    this.#output.text("EMC\n");
  }

  #moveTo(x: number, rise: number): void {
    this.#output.text(`1 0 ${this.#slanted ? SYNTHETIC_ITALIC_SLANT : 0} 1 `).number(x)
      .number(this.#canvas.height - this.#baseline + rise).text("Tm ");
    this.#moved = true;
  }

  #close(): void {
    if (this.#inString) this.#output.text(")]TJ\n");
    this.#inString = false;
  }

  #prepare({ resource }: Run, style: ResolvedStyle, spacing: number, scale: number): void {
    if (
      resource !== this.#resource || style !== this.#style || spacing !== this.#spacing ||
      scale !== this.#scale
    ) this.#select(resource, style, spacing, scale);
  }

  #select(resource: FontResource, style: ResolvedStyle, spacing: number, scale: number): void {
    const canvas = this.#canvas;
    const { state } = canvas;
    const output = this.#output;
    if (this.#inString) this.#close();
    else output.text(" ");
    const font = canvas.resources.font(resource);
    if (font !== state.font || style.size !== state.size) {
      state.size = style.size;
      output.text(`/${font.name} `).number(state.size).text("Tf ");
      state.font = font;
    }
    const thicken = style.bold && !resource.bold;
    const renderMode = thicken ? FILL_AND_STROKE : style.renderMode;
    if (renderMode !== state.renderMode) {
      state.renderMode = renderMode;
      output.number(state.renderMode).text("Tr ");
    }
    canvas.setFill(style.fill);
    if (thicken) canvas.setStroke(style.fill, style.size * SYNTHETIC_BOLD_STROKE);
    else if (renderMode !== 0) canvas.setStroke(style.stroke, style.lineWidth);
    // Rounding errors accumulate over a line, so this has four decimals.
    if (spacing / scale !== state.letterSpacing) {
      state.letterSpacing = spacing / scale;
      output.text(`${state.letterSpacing.toFixed(4)} Tc `);
    }
    if (scale !== this.#scale) output.number(scale * 100).text("Tz ");
    if ((style.rise ?? 0) !== this.#rise) {
      this.#rise = style.rise ?? 0;
      output.number(this.#rise).text("Ts ");
    }
    const wordSpacing = Math.round((style.wordSpacing + this.#extraSpacing) * 1000) /
      1000;
    if (wordSpacing !== state.wordSpacing && !resource.wide) {
      state.wordSpacing = wordSpacing;
      output.text(`${state.wordSpacing} Tw `);
    }
    const slant = style.italic && !resource.italic;
    if (slant !== this.#slanted) {
      this.#slanted = slant;
      this.#moveTo(this.#x, 0);
    }
    output.text("[(");
    this.#inString = true;
    this.#style = style;
    this.#spacing = spacing;
    this.#scale = scale;
    this.#resource = resource;
    this.#use = font.use;
    this.#space = undefined;
  }
}

/** Returns the extent of each decorated span of one style. */
function findStyleSpans(
  segments: readonly TextSegment[],
  x: number,
  extraSpacing: number,
): StyleSpan[] {
  const styleSpans: StyleSpan[] = [];
  let from = x;
  for (const [i, segment] of segments.entries()) {
    const { style, width, gap, word } = segment;
    const ends = i === segments.length - 1 && word.unspaced;
    x += width + gap + (countGapsAfter(segment) - Number(ends)) * extraSpacing;
    if (segments[i + 1]?.style === style) continue;
    if (isDecorated(segment)) styleSpans.push({ style, x: from, width: x - from });
    from = x;
  }
  return styleSpans;
}
