// Converts rich text to text segments for line breaking.
import type { TextDirection } from "../text.ts";
import {
  throwInvalidArgument,
  validateChoice,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import { validatePositiveLength } from "../_arguments.ts";
import { resolveColor } from "../graphics/_paint.ts";
import type { SpanSemantics } from "../graphics/_tags.ts";
import { getImageXObject, POINTS_PER_PIXEL } from "../images/_image_xobject.ts";
import { segmentText, type TextSegment } from "../text/_segmentation.ts";
import { createSpacing } from "../text/_leading.ts";
import {
  type InlineBox,
  type ResolvedStyle,
  type StyledText,
  validateFontSize,
} from "../text/_text_style.ts";
import { getSpanSemantics, validateDescription } from "./theme/_structure_roles.ts";
import { INLINE_IMAGE_OPTIONS } from "./_option_names.ts";
import { footnoteReferences } from "./_fragment.ts";
import { disableHyphenation, type Theme, toSpans } from "./theme/_theme.ts";
import type { InlineImage, RichText, Span } from "./blocks.ts";

const ACTION = "lay out text";

// In font sizes.
const SCRIPT_SIZE = 0.72;
const BASELINE_SHIFTS = { super: 0.36, sub: -0.16 };
const LARGE_SPAN_LEADING = 1.25;
const KEY_SIZE = 0.84;
const CAP_HEIGHT = 0.72;
/** The maximum descent of an inline image. Smaller images are centered on the cap height. */
const MAX_IMAGE_DESCENT = 0.4;
const REFERENCE: SpanSemantics = { role: "Reference", text: "" };
const OBJECT_REPLACEMENT = "\ufffc";

/** The maximum size of an inline image, and the state that inline layout needs. */
export interface InlineConstraints {
  readonly theme: Theme;
  readonly width: number;
  readonly height: number;
  /** Whether the text is only measured, so that its footnotes are not numbered. */
  readonly isMeasuring?: boolean;
  /** Whether the text is marked as an artifact. */
  readonly isArtifact?: boolean;
  /** The base direction, in place of the theme's. */
  readonly direction?: TextDirection;
}

/** Returns the height in points. A percentage width is relative to `lineWidth`. */
export function getRequestedHeight(
  { image, width, height }: InlineImage,
  lineWidth: number,
  theme: Theme,
): number {
  const percentage = typeof width === "string" ? /^(\d*\.?\d+)%$/.exec(width)?.[1] : undefined;
  if (typeof width === "string" && percentage === undefined) {
    throwInvalidArgument(
      ACTION,
      "width",
      'a number, or a percentage such as "50%"',
      width,
      TypeError,
    );
  }
  const requestedWidth = percentage !== undefined
    ? validatePositiveLength(ACTION, "width", Number(percentage)) * lineWidth / 100
    : width === undefined
    ? Infinity
    : validatePositiveLength(ACTION, "width", width as number) * theme.scale;
  const requestedHeight = Math.min(
    requestedWidth * image.height / image.width,
    height === undefined
      ? Infinity
      : validatePositiveLength(ACTION, "height", height) * theme.scale,
  );
  return requestedHeight === Infinity ? image.height * POINTS_PER_PIXEL : requestedHeight;
}

function createInlineBox(
  inline: InlineImage,
  size: number,
  constraints: InlineConstraints,
): InlineBox {
  validateOptions(ACTION, inline, INLINE_IMAGE_OPTIONS);
  const xObject = getImageXObject(inline.image);
  const ratio = inline.image.width / inline.image.height;
  const height = Math.min(
    getRequestedHeight(inline, constraints.width, constraints.theme),
    constraints.width / ratio,
    constraints.height,
  );
  const below = Math.min(Math.max(0, (height - size * CAP_HEIGHT) / 2), size * MAX_IMAGE_DESCENT);
  const width = height * ratio;
  const above = height - below;
  return {
    width,
    above,
    below,
    draw: (canvas, x, baseline) => canvas.image(xObject, x, baseline - above, width, height),
  };
}

function resolveSpanStyle(
  span: Span,
  base: ResolvedStyle,
  constraints: InlineConstraints,
): ResolvedStyle {
  const { theme, theme: { palette } } = constraints;
  const { script, keyboard, highlight, inline, code = keyboard } = span;
  const defaultPaint = span.link === undefined ? base.fill : palette.link;
  const paint = span.color === undefined ? defaultPaint : resolveColor(span.color);
  const rise = script === undefined
    ? 0
    : BASELINE_SHIFTS[validateChoice(ACTION, "script", script, ["super", "sub"] as const)];
  const specifiedSize = span.size === undefined ? base.size : validateFontSize(span.size, "size");
  const size = specifiedSize * (keyboard ? KEY_SIZE : code ? palette.codeScale : 1) *
    (script ? SCRIPT_SIZE : 1);
  let style = theme.createStyle(size, paint, { ...span, code, bold: span.bold ?? base.bold }, true);
  if (!base.hyphenate) style = disableHyphenation(style);
  if (specifiedSize > base.size) {
    style = { ...style, minSpacing: createSpacing(size * LARGE_SPAN_LEADING, size) };
  }
  const semantics = theme.levels && getSpanSemantics(span);
  if (semantics) style = { ...style, semantics };
  if (inline && semantics && !constraints.isArtifact) {
    validateDescription(span.text, "put it in the span's text");
  }
  if (inline) return { ...style, inlineBox: createInlineBox(inline, base.size, constraints) };
  if (rise !== 0) style = { ...style, rise: rise * specifiedSize };
  const background = highlight !== undefined
    ? resolveColor(highlight)
    : keyboard
    ? palette.background
    : code && palette.codeTint;
  if (!background) return style;
  const border = keyboard ? palette.rule : undefined;
  return { ...style, decoration: { ...style.decoration, background, border } };
}

function addAnchors({ text, style }: StyledText, names: readonly string[]): StyledText {
  const anchors = [...style.decoration?.anchors ?? [], ...names];
  const marked = { ...style, decoration: { ...style.decoration, anchors } };
  if (footnoteReferences.has(style)) footnoteReferences.set(marked, footnoteReferences.get(style)!);
  return { text, style: marked };
}

/** Returns the `id`s of `text` if it has no visible content, and otherwise none. */
export function listStandaloneAnchors(text: RichText): string[] {
  if (typeof text === "string") return [];
  const spans = toSpans(text);
  const isVisible = spans.some(({ text, inline, note }) =>
    text !== "" || inline || note !== undefined
  );
  return isVisible
    ? []
    : spans.flatMap(({ id }) => id === undefined ? [] : validateType(ACTION, "id", id, "string"));
}

export function segmentRichText(
  text: RichText,
  base: ResolvedStyle,
  constraints: InlineConstraints,
): TextSegment[] {
  const { theme, direction = theme.direction } = constraints;
  if (typeof text === "string") return segmentText([{ text, style: base }], direction);
  const parts: StyledText[] = [];
  /** Pending anchors, which attach to the next visible part. */
  const names: string[] = [];
  function addPart(text: string, style: ResolvedStyle): void {
    const isVisible = names.length > 0 && text.trim() !== "";
    parts.push(isVisible ? addAnchors({ text, style }, names.splice(0)) : { text, style });
  }
  for (const span of toSpans(text)) {
    if (span.id !== undefined) names.push(validateType(ACTION, "id", span.id, "string"));
    const style = resolveSpanStyle(span, base, constraints);
    if (span.inline || span.text !== "") {
      addPart(span.inline ? OBJECT_REPLACEMENT : span.text, style);
    }
    if (span.note === undefined || span.note === null) continue;
    const createSuperscriptStyle = (): ResolvedStyle =>
      resolveSpanStyle({ text: "", script: "super" }, disableHyphenation(base), constraints);
    // Adjacent footnote numbers would read as one number.
    if (parts.length > 0 && footnoteReferences.has(parts.at(-1)!.style)) {
      addPart(",", createSuperscriptStyle());
    }
    const note = constraints.isMeasuring ? undefined : theme.footnotes.getOrCreateNote(span.note);
    const mark = theme.levels
      ? { ...createSuperscriptStyle(), semantics: REFERENCE }
      : createSuperscriptStyle();
    footnoteReferences.set(mark, note ?? { number: 0, entries: [] });
    addPart(String(note?.number ?? theme.footnotes.placeholderNumber), mark);
  }
  if (names.length > 0) {
    const last = parts.findLastIndex(({ text }) => text.trim() !== "");
    if (last >= 0) parts[last] = addAnchors(parts[last]!, names);
    else parts.push(addAnchors({ text: "\u00a0", style: base }, names));
  }
  return segmentText(parts, direction);
}
