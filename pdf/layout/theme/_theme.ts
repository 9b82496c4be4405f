import {
  throwInvalidArgument,
  validateChoice,
  validateNumber,
  validateOptions,
  validateType,
} from "../../../_internal/validation.ts";
import type { LinkTarget } from "../../graphics/_canvas.ts";
import { resolveColor, type ResolvedPaint } from "../../graphics/_paint.ts";
import type { ResolvedStyle } from "../../text/_text_style.ts";
import { ALIGNMENTS, DIRECTIONS, validateFontSize } from "../../text/_text_style.ts";
import { embedsFonts } from "../../document/_metadata.ts";
import { getPointsPerUnit } from "../../document/_page_size.ts";
import { validateHyphenate } from "../../text/_hyphenation.ts";
import { expandSpacing, type Spacing } from "../../text/_leading.ts";
import type { Line } from "../../text/_line_breaking.ts";
import { resolveFaces } from "../../fonts/_family.ts";
import type { FontChoice, FontFamily } from "../../fonts/font.ts";
import { createFontStack, type FontStack } from "../../fonts/_font_stack.ts";
import type { TextAlign, TextDirection } from "../../text.ts";
import { Footnotes } from "./_footnotes.ts";
import { HeadingLevels } from "./_structure_roles.ts";
import { SPAN_OPTIONS } from "../_option_names.ts";
import { type Palette, PALETTES } from "./_palette.ts";
import type { RichText, Span } from "../blocks.ts";
import type { LayoutOptions } from "../options.ts";

const ACTION = "lay out document";

const BOLD = 1;
const ITALIC = 2;
const CODE = 4;
/** Inline code, which is not aligned to monospace cells. */
const INLINE = 8;

/** For headings and running text, which are not hyphenated. */
export function disableHyphenation(style: ResolvedStyle): ResolvedStyle {
  return style.hyphenate ? { ...style, hyphenate: undefined } : style;
}

export function parseLinkTarget(link: string): LinkTarget {
  return validateType(ACTION, "link", link, "string").startsWith("#")
    ? { anchor: link.slice(1) }
    : { url: link };
}

export function validateAlign(align: TextAlign | undefined): TextAlign | undefined {
  return align === undefined ? undefined : validateChoice(ACTION, "align", align, ALIGNMENTS);
}

export function toSpans(text: RichText): Span[] {
  return [text].flat().map((part) => {
    if (typeof part === "string") return { text: part };
    if (typeof part?.text !== "string") {
      throwInvalidArgument(
        "lay out text",
        "text",
        "a string, a { text } span, or an array of those",
        part,
        TypeError,
      );
    }
    validateOptions("lay out span", part, SPAN_OPTIONS);
    return part;
  });
}

export function toPlainText(text: RichText): string {
  return typeof text === "string" ? text : toSpans(text).map((span) => span.text).join("");
}

/** Returns a heading as one line. Image descriptions count only if it has no other text. */
export function getHeadingTitle(text: RichText): string {
  const collapseWhitespace = (part: RichText): string =>
    toPlainText(part).replace(/\s+/g, " ").trim();
  return collapseWhitespace(toSpans(text).filter(({ inline }) => !inline)) ||
    collapseWhitespace(text);
}

/** The validated typography options of a document, and the styles derived from them. */
export class Theme {
  readonly size: number;
  readonly lineHeight: number;
  readonly paint: ResolvedPaint;
  readonly align: TextAlign | undefined;
  readonly direction: TextDirection;
  /** Points per unit. */
  readonly scale: number;
  readonly #options: LayoutOptions;
  readonly palette: Palette;
  readonly balanceColumns: boolean;
  readonly footnotes: Footnotes;
  /** Set only in a tagged file. */
  readonly levels: HeadingLevels | undefined;
  readonly #stacks: FontStack[];
  /** Shared with the derived themes, as `#stacks` is. */
  readonly #fonts: Partial<Record<"font" | "codeFont", FontChoice | FontFamily>>;

  constructor(options: LayoutOptions, parent?: Theme) {
    this.palette = PALETTES[
      validateChoice(ACTION, "theme", options.theme ?? "plain", ["plain", "github"] as const)
    ];
    this.balanceColumns = Boolean(options.balanceColumns);
    this.footnotes = parent?.footnotes ?? new Footnotes();
    this.levels = parent?.levels ??
      (options.accessible ? new HeadingLevels(options.onSkippedLevel) : undefined);
    this.#stacks = parent ? parent.#stacks : [];
    const font = options.font === "system" ? undefined : options.font;
    this.#fonts = parent ? parent.#fonts : { font, codeFont: options.codeFont };
    this.#options = options;
    this.size = validateFontSize(options.fontSize ?? 11, "fontSize");
    this.lineHeight = validateNumber(
      ACTION,
      "lineHeight",
      options.lineHeight ?? this.palette.lineHeight,
      1,
      10,
    );
    this.paint = options.color === undefined ? this.palette.text : resolveColor(options.color);
    this.align = validateAlign(options.align);
    this.direction = validateChoice(ACTION, "direction", options.direction ?? "auto", DIRECTIONS);
    this.scale = getPointsPerUnit(options.unit);
    validateHyphenate(options.hyphenate);
    this.#getFontStack(0);
  }

  get font(): FontChoice | FontFamily {
    return this.#fonts.font ?? "Helvetica";
  }

  get embedsFonts(): boolean {
    return embedsFonts(this.#options);
  }

  /** Returns a theme with another font size, for footnotes and cells. */
  withFontSize(fontSize: number): Theme {
    return new Theme({ ...this.#options, fontSize: Math.max(0.01, fontSize) }, this);
  }

  /** Replaces the fonts of the styles that are created from now on. */
  replaceFonts(font: FontFamily, codeFont: FontChoice | FontFamily | undefined): void {
    Object.assign(this.#fonts, { font, codeFont });
    this.#stacks.length = 0;
  }

  #getFontStack(variant: number, spanFont?: Span["font"]): FontStack {
    if (spanFont !== undefined) return this.#createFontStack(variant, spanFont);
    return this.#stacks[variant] ??= this.#createFontStack(variant);
  }

  #createFontStack(variant: number, spanFont?: Span["font"]): FontStack {
    const { language } = this.#options;
    const { font = "Helvetica", codeFont = this.embedsFonts ? font : "Courier" } = this.#fonts;
    const stack = createFontStack(
      (spanFont !== undefined ? [spanFont, font] : variant & CODE ? [codeFont, font] : [font])
        .flatMap((font) => resolveFaces(font, Boolean(variant & BOLD), Boolean(variant & ITALIC))),
    ).withLanguage(validateType(ACTION, "language", language ?? "", "string"));
    return variant & INLINE ? stack : stack.monospaceAligned;
  }

  /** Increases the leading for tall fonts, unless `lineHeight` is set. */
  resolveSpacing(lines: readonly Line[], defaultSpacing: Spacing): Spacing {
    return this.#options.lineHeight === undefined
      ? expandSpacing(lines, defaultSpacing)
      : defaultSpacing;
  }

  createStyle(
    size: number,
    paint: ResolvedPaint,
    span: Omit<Span, "text" | "color"> = {},
    isInline = false,
  ): ResolvedStyle {
    const { bold = false, italic = false, code, underline, strike, link, language = "" } = span;
    const kind = !code ? 0 : isInline && this.palette.codeTint ? CODE | INLINE : CODE;
    return {
      stack: this.#getFontStack((bold ? BOLD : 0) | (italic ? ITALIC : 0) | kind, span.font)
        .withLanguage(
          validateType(ACTION, "language", language, "string"),
        ),
      size: Math.max(1, Math.round(size * 100)) / 100,
      fill: paint,
      stroke: paint,
      lineWidth: 0,
      renderMode: 0,
      letterSpacing: 0,
      wordSpacing: 0,
      bold,
      italic,
      substitute: this.#options.onMissingGlyph,
      hyphenate: code ? undefined : this.#options.hyphenate,
      decoration: underline || strike || link !== undefined
        ? { underline, strike, link: link === undefined ? undefined : parseLinkTarget(link) }
        : undefined,
    };
  }
}
