// The structure roles and alternative texts of blocks and spans.
import { formatValue } from "../../../_internal/format_value.ts";
import { validateType } from "../../../_internal/validation.ts";
import { validateLanguage } from "../../document/_metadata.ts";
import type { Canvas } from "../../graphics/_canvas.ts";
import type { Box } from "../../page.ts";
import type { Role, SpanSemantics } from "../../graphics/_tags.ts";
import type { Span } from "../blocks.ts";
import type { LayoutOptions } from "../options.ts";

const ACTION = "tag image";

/** Within PDF/A's limit for a string. */
const MAX_DESCRIPTION = 16_000;

/** `hint` says which option holds the description. */
export function validateDescription(text: string | undefined, hint: string): string {
  const description = validateType(ACTION, "alt", text ?? "", "string").trim();
  if (description === "") {
    throw new TypeError(`Cannot tag image: \`accessible\` requires a description; ${hint}`);
  }
  if (description.length <= MAX_DESCRIPTION) return description;
  throw new RangeError(
    `Cannot tag image: its description must have at most ${MAX_DESCRIPTION} characters`,
  );
}

export function formatFigureAttributes(canvas: Canvas, { x, y, width, height }: Box): string {
  const sides = [x, canvas.height - y - height, x + width, canvas.height - y];
  return `/O/Layout/Placement/Block/BBox[${sides.map((side) => side.toFixed(2)).join(" ")}]`;
}

export function getSpanSemantics(span: Span): SpanSemantics | undefined {
  const { text, inline, code, keyboard, link } = span;
  const language = span.language ? validateLanguage(span.language) : undefined;
  if (inline) return { role: "Figure", language, text };
  const role = code || keyboard ? "Code" : language ? "Span" : undefined;
  return role || link !== undefined ? { role, language, text } : undefined;
}

/** Maps heading levels to structure roles that start at H1 and skip no level. */
export class HeadingLevels {
  /** The levels of the ancestor headings. */
  readonly #open: number[] = [];

  constructor(readonly onSkipped: LayoutOptions["onSkippedLevel"]) {}

  getRole(title: string, level: number): Role {
    const open = this.#open;
    while (open.at(-1)! >= level) open.pop();
    const above = open.at(-1) ?? 0;
    const depth = open.push(level);
    if (level > above + 1 && this.onSkipped) this.onSkipped(title, depth);
    else if (level > above + 1) {
      throw new RangeError(
        `Cannot tag the heading ${formatValue(title)}: level ${level} skips a level; use ` +
          `level ${depth}, or pass \`onSkippedLevel\``,
      );
    }
    return `H${depth}`;
  }
}
