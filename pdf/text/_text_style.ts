import { validateNumber } from "../../_internal/validation.ts";
import type { Canvas, LinkTarget } from "../graphics/_canvas.ts";
import type { ResolvedPaint } from "../graphics/_paint.ts";
import type { SpanSemantics } from "../graphics/_tags.ts";
import type { FontStack, Substitute } from "../fonts/_font_stack.ts";
import type { TextAlign } from "../text.ts";
import type { Hyphenate } from "./_hyphenation.ts";

const ACTION = "draw text";

/** A validated text style, in points. */
export interface ResolvedStyle {
  readonly stack: FontStack;
  readonly size: number;
  readonly fill: ResolvedPaint;
  readonly stroke: ResolvedPaint;
  readonly lineWidth: number;
  /** The operand of `Tr`. */
  readonly renderMode: number;
  readonly letterSpacing: number;
  readonly wordSpacing: number;
  /** Whether to synthesize bold, or italic, for a font that is not. */
  readonly bold: boolean;
  readonly italic: boolean;
  readonly substitute: Substitute | undefined;
  readonly hyphenate: Hyphenate | undefined;
  readonly decoration: Decoration | undefined;
  /** How far the baseline is raised. */
  readonly rise?: number;
  /** A box that replaces the text, which is one character. */
  readonly inlineBox?: InlineBox;
  /** The line box of a span that is larger than the text of its block. */
  readonly minSpacing?: { readonly leading: number; readonly baseline: number };
  /** Set only in a tagged file. */
  readonly semantics?: SpanSemantics;
}

/** A box that flows with the text, such as an image. */
export interface InlineBox {
  readonly width: number;
  readonly above: number;
  readonly below: number;
  draw(canvas: Canvas, x: number, baseline: number): void;
}

export interface Decoration {
  readonly underline?: boolean;
  readonly strike?: boolean;
  readonly link?: LinkTarget;
  /** A background behind the text, and its border. */
  readonly background?: ResolvedPaint;
  readonly border?: ResolvedPaint;
  /** The names of link destinations at the text. */
  readonly anchors?: readonly string[];
}

export interface StyledText {
  readonly text: string;
  readonly style: ResolvedStyle;
}

export const ALIGNMENTS: readonly TextAlign[] = ["left", "center", "right", "justify"];
export const DIRECTIONS = ["auto", "ltr", "rtl"] as const;
export const SIDES = ["left", "center", "right"] as const;

/** Returns `size` rounded as it is written to the file. */
export function validateFontSize(size: number, option: string): number {
  return Math.round(validateNumber(ACTION, option, size, 0.01, 10_000) * 100) / 100;
}
