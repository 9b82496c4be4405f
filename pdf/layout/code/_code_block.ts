// Code blocks.
import { expandTabs } from "../../../_internal/cell_width.ts";
import { validateType } from "../../../_internal/validation.ts";
import { resolveColor } from "../../graphics/_paint.ts";
import { createSpacing } from "../../text/_leading.ts";
import { breakLines, measureExtent } from "../../text/_line_breaking.ts";
import { MUST_BREAK, segmentText, type TextSegment } from "../../text/_segmentation.ts";
import type { ResolvedStyle } from "../../text/_text_style.ts";
import type { LayoutContext } from "../_fragment_sink.ts";
import type { Token } from "./_highlighting.ts";
import { createLineFragments, type Frame } from "../_fragment.ts";
import type { Theme } from "../theme/_theme.ts";
import type { CodeBlock } from "../blocks.ts";

const ACTION = "lay out code block";

const TAB_STOP = 4;
// In font sizes.
const SIZE = { default: 0.85, min: 0.66 };
const PADDING = 0.6;

function getCodeText(block: CodeBlock): string {
  return validateType(ACTION, "text", block.text, "string").replace(
    /.+/g,
    (line) => expandTabs(line, TAB_STOP),
  ) || " ";
}

function splitSourceLines(segments: readonly TextSegment[]): TextSegment[][] {
  const lines: TextSegment[][] = [];
  for (const segment of segments) {
    if (segment.breakBefore === MUST_BREAK || lines.length === 0) lines.push([]);
    lines.at(-1)!.push(segment);
  }
  return lines;
}

/** Returns the width of the longest line, with padding. */
export function measureCodeWidth(block: CodeBlock, theme: Theme): number {
  const style = theme.createStyle(theme.size * SIZE.default, theme.paint, { code: true });
  return measureExtent(segmentText([{ text: getCodeText(block), style }], "ltr")).max +
    theme.size * PADDING * 2.1;
}

export async function layOutCode(
  block: CodeBlock,
  frame: Frame,
  { theme, sink }: LayoutContext,
): Promise<void> {
  const text = getCodeText(block);
  const language = validateType(ACTION, "language", block.language ?? "", "string");
  const tokens: Token[] = language === ""
    ? [{ text }]
    : await (await import("./_highlighting.ts")).highlightCode(text, language);
  const padding = Math.min(theme.size * PADDING, frame.width / 8);
  function segmentAtSize(size: number): TextSegment[] {
    const styles = new Map<string | undefined, ResolvedStyle>();
    return segmentText(
      tokens.map(({ text, color }) => {
        if (!styles.has(color)) {
          styles.set(
            color,
            theme.createStyle(size, color ? resolveColor(color) : frame.paint, { code: true }),
          );
        }
        return { text, style: styles.get(color)! };
      }),
      "ltr",
    );
  }
  const width = frame.width - 2 * padding;
  let size = theme.size * SIZE.default;
  let segments = segmentAtSize(size);
  const fittedSize = size * width / measureExtent(segments).max - 0.02;
  // The font shrinks only if no line then wraps.
  if (fittedSize < size && fittedSize >= theme.size * SIZE.min) {
    size = fittedSize;
    segments = segmentAtSize(size);
  }
  const { background: tint, radius } = theme.palette;
  const bands = [...frame.bands, {
    x: frame.x,
    width: frame.width,
    paint: tint,
    radius: radius * theme.size,
  }];
  const hang = Math.min(size * theme.palette.codeHang, width / 8);
  const lines = splitSourceLines(segments)
    .flatMap((line) => breakLines(line, measureExtent(line).max > width ? width - hang : width));
  const spacing = theme.resolveSpacing(lines, createSpacing(size * 1.35, size));
  const paragraph = frame.tag?.child("P");
  const tag = paragraph?.child("Code");
  paragraph?.release();
  for (
    const fragment of createLineFragments(
      lines,
      { ...frame, bands },
      { spacing, align: "left", minLines: 3, padding, hang, tag },
    )
  ) {
    sink.add(fragment);
  }
}
